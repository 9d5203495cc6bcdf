"""Hassan and Al-Thobety (2012). `paper.py` states it; the CSV files are its tables."""
