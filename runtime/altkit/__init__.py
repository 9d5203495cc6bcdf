"""Fit, plan and simulate accelerated life tests."""
