"""Reading a database: its attributes, joined tables, selections and samples."""
