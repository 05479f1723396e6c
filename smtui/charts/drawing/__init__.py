"""A chart as plain data, and the engine that draws it in the terminal or to a file."""
