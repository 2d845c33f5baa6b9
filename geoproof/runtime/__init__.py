"""Running generated code: parameters, ellipsoids, blocks of points. Nothing here imports sympy at load."""
