"""How a statement becomes a kernel."""
