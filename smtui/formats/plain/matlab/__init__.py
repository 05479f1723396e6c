"""Records among the variables of a MATLAB file."""
