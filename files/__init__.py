"""Job files, table readers and result writers."""
