"""The force tables of analysis programs. Each module defines a `Program`, which `recognition` lists."""
