"""Folders and archives, walked file by file."""
