"""Beyond maximum likelihood: priors and posteriors, spacings, and calibrated bounds."""
