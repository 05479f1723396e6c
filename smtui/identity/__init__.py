"""Which rows are one earthquake, one station or one record, and how their keys are spelled."""
