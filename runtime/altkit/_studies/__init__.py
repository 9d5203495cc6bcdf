"""A study: a model, its values and a test that is not yet run."""
