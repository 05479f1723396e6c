"""The review of picks and corners, one record at a time."""
