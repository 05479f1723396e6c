"""Regressions on the user's own records."""
