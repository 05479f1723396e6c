"""One module for each kind of figure. `drawing` holds the engine."""
