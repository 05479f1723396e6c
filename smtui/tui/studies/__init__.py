"""The menu of analyses, and their screens."""
