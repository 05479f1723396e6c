"""Dialogs that read or write files."""
