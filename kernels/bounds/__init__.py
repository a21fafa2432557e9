"""What a search may discard, and the walk through a space that applies it.

Every bound is a necessary condition: a candidate that breaks it fails a check that it would go through.
"""
