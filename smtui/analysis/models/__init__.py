"""Published models of ground motion."""
