"""The rows that the user has chosen, and how they are put in words."""
