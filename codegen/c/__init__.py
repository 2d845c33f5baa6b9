"""The C target: the printer owns the mathematics, the templates own the layout."""
