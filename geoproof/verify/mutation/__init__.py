"""Measuring the checks themselves: plant a fault in each forward step, and see whether evidence notices."""
