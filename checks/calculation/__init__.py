"""The text of a calculation: its steps, the names of its checks, and its assumptions."""
