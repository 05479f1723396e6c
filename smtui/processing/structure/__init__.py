"""What a structure feels: inelastic spectra, sliding, and spectral matching."""
