"""What users call to fit and compare models, and the results that they get."""
