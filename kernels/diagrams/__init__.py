"""Moment diagrams, from one row or from stations, and the factors that follow from their shape."""
