"""Kamal. `paper.py` states it; the CSV files are its tables."""
