"""How a rule is compiled, cached and run over lanes. Nothing here is about steel."""
