"""Models as the runtime sees them: kernels, relations, and the design that joins them."""
