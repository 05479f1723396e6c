"""Models of peak and spectral ground motion: a scenario in, a median and its scatter out."""
