"""Gridded data: the grid object, the file readers, and the look-ups that formulas make. Nothing here needs sympy."""
