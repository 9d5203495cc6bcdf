"""From a fit to standard errors and bounds, for any target."""
