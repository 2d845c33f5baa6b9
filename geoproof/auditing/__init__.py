"""Reference points for other people's software (`vectors`), and judging that software by the reference (`audit`)."""
