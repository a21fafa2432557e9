"""Load cases and the factors that combine them, as a table whose rows are summed when they are needed."""
