"""Shapes and their properties, dimension tables, steels and national annexes."""
