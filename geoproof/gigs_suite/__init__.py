"""Running IOGP's GIGS test files, series 5100 and 5200."""
