"""Records against a ground-motion model."""
