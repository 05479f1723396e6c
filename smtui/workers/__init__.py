"""Running one function over many items: here, in worker processes or on a cluster."""
