"""What the words and numbers of a title or a footer state."""
