"""Tables of attributes: CSV and flatfiles."""
