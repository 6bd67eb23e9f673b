"""Keeps the fuzz targets working. An input that once failed belongs among the seeds."""

import pytest

from tests.fuzz.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_the_seeds_pass(name, tmp_path):
    target, seeds = TARGETS[name]
    assert seeds
    for seed in seeds:
        target(seed, tmp_path)
