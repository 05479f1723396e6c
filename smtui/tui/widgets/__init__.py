"""Tables, charts, boxes, forms and lists, for any screen."""
