"""The intensity measures of a record. `record` gathers them."""
