"""Target spectra, and suites of records chosen to fit them."""
