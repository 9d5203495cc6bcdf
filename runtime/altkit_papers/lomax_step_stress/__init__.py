"""Kamal, Zarrin and Islam (2013). `paper.py` states it; the CSV files are its tables."""
