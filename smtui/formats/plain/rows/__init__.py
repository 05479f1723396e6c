"""Finding the rows of numbers in a text, and reading them into a sheet."""
