"""From derived steps to source code: lowering to a graph, rewriting it, and printing it for a target."""
