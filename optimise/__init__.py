"""Spaces of candidates and the searches over them."""
