"""Fetching from FDSN data centres: the only part of smtui that asks anything of a server."""
