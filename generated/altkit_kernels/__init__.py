# Written by `make generate` from derive/. Do not edit.
"""Numba kernels for the built-in models of altkit. Not a public interface."""

DISTRIBUTIONS = (
    'exponential',
    'rayleigh',
    'weibull',
    'lognormal',
    'loglogistic',
    'inverse_weibull',
    'burr',
    'lomax',
    'truncated_logistic',
    'gompertz',
    'exponentiated_weibull',
    'birnbaum_saunders',
    'normal',
    'logistic',
    'gumbel',
    'gamma',
    'generalised_gamma',
    'inverse_gaussian',
)
NAMED_MODELS = (
    'inverse_weibull_palt',
    'logistic_palt',
    'burr_constant_stress',
    'weibull_geometric',
    'lomax_step_stress',
)
CUSTOMARY = {'weibull': {'scale': 'eta', 'shape': 'beta'}}
