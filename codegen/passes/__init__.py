"""The optimiser: exact identities, and series cut below the resolution of float64.

Each pass builds graph nodes in place of the plain ones. What is then left unused is never printed.
"""
