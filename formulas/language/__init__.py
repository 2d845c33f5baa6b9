"""The machinery of the formula language. Its public names are exported by `geoproof.formulas`."""
