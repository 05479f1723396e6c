"""What a selection holds: counts, histograms, scatter, correlations and places."""
