"""Ways to read a plan, and to find the best of some tests by trying them all."""

import json

import altkit as ak


def planned(study, **options):
    return json.loads(json.dumps(ak.plan(study, **options).to_dict(), allow_nan=False))


def column(document, key):
    return [each[key] for each in document["groups"]]


def chosen(document):
    return [setting["value"] for setting in document["settings"]]


def says(document, words):
    return any(words in warning for warning in document["warnings"])


def least(studies, score):
    """The least score of the studies that can be made, and run as written."""
    found = []
    for make in studies:
        try:
            found.append(score(ak.plan(make())))
        except (ak.InputError, ak.NoEstimateError):
            continue
    return min(found)
