"""Spreadsheets: a sheet becomes CSV text, for the readers of records and of tables."""
