"""The calculation that `explain` prints: for each step its formula, the values put in, and the result."""
