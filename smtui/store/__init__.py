"""Writing a database: transactions, edits, measures and checks."""
