"""Opening anything that a user names."""
