"""What can be asked of a model, as functions of its coefficients. Nothing here knows of data."""
