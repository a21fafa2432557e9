"""Members, settings and loads; check, screen, explain and their results."""
