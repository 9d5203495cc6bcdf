"""Fitting, and what follows from a fit."""
