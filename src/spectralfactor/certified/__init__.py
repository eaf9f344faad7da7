"""Beyond the paper: the routes that give proved digits at any field degree."""
