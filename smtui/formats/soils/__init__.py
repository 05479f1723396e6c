"""Files of soil profiles."""
