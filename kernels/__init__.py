"""Compiled rules: numba only, arrays in and out. Units are N and mm."""
