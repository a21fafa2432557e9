"""Whole models: screening, resizing, and streaming their force tables."""
