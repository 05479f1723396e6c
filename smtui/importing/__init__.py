"""Record files, tables and other databases become rows of a database."""
