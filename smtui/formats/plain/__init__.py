"""Records as plain columns of numbers, whose layout has to be worked out."""
