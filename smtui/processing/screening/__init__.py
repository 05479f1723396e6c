"""From a raw record to its P pick, its filter corners and whether it is fit to use."""
