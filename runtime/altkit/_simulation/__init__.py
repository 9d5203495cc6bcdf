"""Monte Carlo studies of a test."""
