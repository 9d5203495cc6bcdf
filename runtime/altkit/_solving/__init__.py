"""From data sets under a model to their estimates, or to the reason that there are none."""
