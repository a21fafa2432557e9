"""Job files, readers of force, member and section tables, and writers of results."""
