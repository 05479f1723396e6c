"""The formats that components and tables are saved in."""
