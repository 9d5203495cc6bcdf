"""Nasr (2007). `paper.py` states it; the CSV files are its tables."""
