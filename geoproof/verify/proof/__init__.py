"""Proofs of claimed properties, by reduction to polynomial identities in exact integers."""
