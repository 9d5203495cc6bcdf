"""What is stated: distributions, relations and named models."""
