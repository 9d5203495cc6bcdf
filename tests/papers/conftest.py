"""The five papers are audited and reproduced once, for all the tests that read the results."""

import warnings

import pytest

import altkit as ak


@pytest.fixture(scope="session")
def audited():
    return ak.audit()


@pytest.fixture(scope="session")
def reproduced():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return ak.reproduce()
