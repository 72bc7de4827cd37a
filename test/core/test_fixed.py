"""A fixed scheme as an `Estimator`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.fixed import Fixed
from fter_ros.core.schemes import build_scheme

ORDERS = st.sampled_from([(n, n_f) for n in range(1, 13) for n_f in range(13 - n)])
SETTINGS = st.tuples(st.sampled_from(DISCRETIZATIONS), ORDERS, st.booleans(), st.booleans())
VALUES = (np.sin(np.arange(600) / 30) + np.random.default_rng(0).normal(0, 1e-3, 600)).tolist()


def build(discretization="fter_p", orders=(2, 1), on_grid=True, fits_start=True, lipschitz=100.0):
    return Fixed(build_scheme(discretization, *orders), lipschitz, 0.01, on_grid, fits_start)


def follow(fixed, values, dt=0.007):
    seen = []
    for value in values:
        is_sound = fixed.step(value, dt, 0.0)
        fixed.predict(0.003)
        fixed.error_bars(0.003)
        seen.append([is_sound, *fixed.z, *fixed.bars, fixed.condition(), fixed.noise()])
    return seen


@given(SETTINGS, st.integers(1, 300), st.sampled_from([0.1, 100.0]))
def test_a_copy_goes_on_as_the_original_does(settings, at, lipschitz):
    original, copy = (build(*settings, lipschitz) for _ in range(2))
    original.start(VALUES[0])
    follow(original, VALUES[1:at])
    copy.start(5.0)
    follow(copy, VALUES[:-20:-1], dt=0.02)
    copy.copy_from(original)
    np.testing.assert_array_equal(follow(copy, VALUES[at:]), follow(original, VALUES[at:]))


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize("at", [3, 200])
def test_told_of_a_rest_it_stands_still_at_once(discretization, at):
    fixed = build(discretization)
    fixed.start(VALUES[0])
    follow(fixed, VALUES[1:at])
    fixed.rest(7.0)
    assert [row[1:4] for row in follow(fixed, [7.0] * 5)] == [[7.0, 0.0, 0.0]] * 5


@given(st.lists(st.tuples(SETTINGS, st.lists(st.floats(), max_size=6)), min_size=1, max_size=4))
def test_any_samples_and_changes_of_settings_leave_error_bars_that_are_numbers(spells):
    fixed = build()
    fixed.start(0.0)
    for settings, values in spells:
        old, fixed = fixed, build(*settings)
        fixed.inherit(old)
        for row in follow(fixed, values):
            assert all(0 < bar < np.inf for bar in row[14 : 15 + settings[1][0]])
