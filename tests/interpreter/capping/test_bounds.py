import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from interpreter.capping import meet_limits
from tests.interpreter.capping.methods import plain, projected, redistributed
from tests.interpreter.capping.rules import bound, each, weights_of

seeds = st.integers(0, 2**32)


def met(weights, *bounds):
    result = meet_limits(weights, bounds, [], "2020-03-31")
    assert abs(result.sum() - 1) <= 1e-12
    for groups, limits, is_cap in plain(bounds):
        for group, limit in enumerate(limits):
            assert (result[groups == group].sum() - limit) * (1 if is_cap else -1) <= 1e-12
    return result


def crossing_bounds(random, count, room):
    """Bounds that some weights are known to meet, with `room` to spare."""
    witness = random.dirichlet(np.full(count, 3))
    bounds = [each(count, witness.max() * (1 + room)), each(count, witness.min() * (1 - room), is_cap=False)]
    for is_cap, uncovered in ((True, 0), (True, 0), (False, 1)):
        groups = random.permutation(count) % random.integers(2, 7) - uncovered
        totals = np.bincount(groups + 1, witness)[1:]
        bounds.append(bound(groups, totals * (1 + room if is_cap else 1 - room), is_cap))
    return bounds


@given(st.lists(st.floats(1e-9, 1e3), min_size=2, max_size=80), st.floats(1.001, 4))
def test_a_plain_cap_is_repeated_pro_rata_redistribution(sizes, room):
    weights, cap = weights_of(sizes), room / len(sizes)
    result = met(weights, each(len(sizes), cap))
    assert_allclose(result, redistributed(weights, cap), rtol=1e-11)
    factors = (result / weights)[result < cap]
    assert_allclose(factors, factors[0], rtol=1e-12)


@pytest.mark.parametrize("tiny", [1e-9, 1e-18, 1e-300])
def test_nearly_zero_weights_take_up_the_excess_in_proportion(tiny):
    small = np.arange(20, 35)
    result = met(weights_of([*[1] * 10, *small * tiny]), each(25, 0.05))
    assert_allclose(result, [*[0.05] * 10, *0.5 * small / small.sum()], rtol=1e-12)


@pytest.mark.parametrize("over", [1e-6, 1e-10, 1e-14])
def test_a_weight_only_just_over_its_cap_is_capped(over):
    result = met(np.array([0.4 + over, 0.35, 0.25 - over]), each(3, 0.4))
    assert result[0] == 0.4
    assert result[1] == pytest.approx(0.6 * 0.35 / (0.6 - over), abs=1e-15)


def test_weights_that_comply_are_unchanged():
    weights = weights_of([3, 7, 11, 13])
    assert_array_equal(met(weights, each(4, 0.5), bound([0, 0, 1, 1], 0.1, False)), weights)


def test_twenty_names_fit_a_cap_of_five_percent():
    assert_allclose(met(weights_of(1.7 ** np.arange(20)), each(20, 0.05)), 0.05, atol=1e-15)


def test_a_zero_weight_stays_zero_unless_it_has_its_own_floor():
    result = met(np.array([0.8, 0.2, 0, 0]), each(4, 0.6), bound([-1, -1, -1, 0], 0.1, False))
    assert_allclose(result, [0.6, 0.3, 0, 0.1], atol=1e-15)


def test_a_capped_group_keeps_its_proportions_apart_from_members_at_their_own_cap():
    result = met(np.array([0.5, 0.1, 0.1, 0.1, 0.1, 0.1]), bound([0, 0, 0, -1, -1, -1], 0.4), each(6, 0.25))
    assert_allclose(result, [0.25, 0.075, 0.075, 0.2, 0.2, 0.2], atol=1e-12)


def test_crossing_caps_that_fit_only_if_a_security_gets_nothing():
    sectors, countries = bound([0, 0, 1], 0.5), bound([0, 1, 0], 0.5)
    assert_allclose(met(np.array([0.7, 0.2, 0.1]), sectors, countries), [0, 0.5, 0.5], atol=1e-12)


@given(seeds, st.integers(8, 30))
def test_crossing_bounds_agree_with_cyclic_projection(seed, count):
    random = np.random.default_rng(seed)
    weights, bounds = weights_of(random.lognormal(0, 1.2, count)), crossing_bounds(random, count, 0.1)
    assert_allclose(met(weights, *bounds), projected(weights, plain(bounds)), atol=1e-9)


@given(seeds, st.integers(8, 200), st.sampled_from([0, 1e-12, 1e-8, 1e-4]), st.sampled_from([1, 4, 20]))
def test_bounds_that_only_just_fit_are_met(seed, count, room, spread):
    random = np.random.default_rng(seed)
    weights = weights_of(random.lognormal(0, spread, count))
    assert (met(weights, *crossing_bounds(random, count, room)) > 0).all()
