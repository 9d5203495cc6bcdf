"""Tests that are not yet run: their description, their information, plans and simulations."""
