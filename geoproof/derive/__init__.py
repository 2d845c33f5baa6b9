"""What follows from a formula: its reverse, its Jacobians, and series."""
