"""Flatfiles as catalogs: one row a record, with spectra and no waveforms."""
