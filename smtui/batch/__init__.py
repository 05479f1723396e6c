"""Work over a selection: processing, measures, spectra and export."""
