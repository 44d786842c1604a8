"""Two states to the changes between them, by meaning. Nothing here does any I/O."""
