"""`check`, `screen` and `explain`, and their results."""
