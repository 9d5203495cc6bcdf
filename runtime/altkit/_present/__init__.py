"""A result's document as sentences and tables, in text and in LaTeX."""
