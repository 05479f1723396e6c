"""The agencies' record formats, and CAF: one module a format."""
