"""A beam under actions: statics, patterns of imposed load, and the pieces that are checked."""
