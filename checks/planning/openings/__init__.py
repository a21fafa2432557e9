"""The lanes that a member's web openings add."""
