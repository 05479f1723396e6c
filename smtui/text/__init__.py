"""Bytes to text, and values to text that is safe to show."""
