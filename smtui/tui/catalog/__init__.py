"""The first screen: the table, its preview, the query line and the form."""
