"""Files that people bring or take away. `registry` finds the reader for each."""
