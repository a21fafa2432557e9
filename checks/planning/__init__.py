"""From inputs to batches, lanes and lists of stages."""
