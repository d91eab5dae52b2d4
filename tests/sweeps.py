"""Sweeps whose slower values run only in `make test-all`."""

import pytest


def wide(*values):
    return [pytest.param(value, marks=pytest.mark.wide) for value in values]
