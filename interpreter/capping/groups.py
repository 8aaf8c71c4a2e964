"""The closest weights under bounds on securities and on groups that may cross.

Each group has a penalty of at least 0, which scales its members by exp(-penalty) under a cap and by
exp(penalty) under a floor. The right penalties maximise the problem's dual, a concave function whose
gradient is the groups' breaches. Newton's method finds them, even where the limits only just fit.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from interpreter.arrays import Floats
from interpreter.capping.limits import TOLERANCE, Bound, group_totals
from interpreter.capping.pro_rata import OwnLimits

MOST_STEPS = 2000  # five is typical
MOST_TRIALS = 60
LONGEST_STEP = 1000.0  # in a penalty: enough to lift the smallest float to 100%


def within_bounds(weights: Floats, bounds: Sequence[Bound]) -> Floats | None:
    """None if the bounds cannot all hold."""
    if all((bound.breaches(weights) <= 0).all() for bound in bounds):
        return weights
    problem = _problem(weights, bounds)
    return problem.solve() if problem.own.can_hold else None


@frozen(eq=False)
class _Point:
    penalties: Floats
    weights: Floats
    breaches: Floats

    @property
    def error(self) -> float:
        """A group may not be beyond its limit, nor short of it while it has a penalty."""
        return float(np.where(self.penalties > 0, np.abs(self.breaches), self.breaches).max(initial=0))


@frozen(eq=False)
class _Problem:
    """`members @ weights <= limits`, with a row for each group. A floor's row and limit are negated."""

    log_weights: Floats
    own: OwnLimits
    members: Floats
    limits: Floats

    def solve(self) -> Floats | None:
        point = self.at(np.zeros(len(self.limits)))
        least_error = point.error
        for _ in range(MOST_STEPS + len(self.limits)):
            if point.error <= TOLERANCE:
                return point.weights
            direction = self.newton_direction(point)
            if self.is_refuted_by(point.penalties) or self.is_refuted_by(np.maximum(direction, 0)):
                return None
            whole_step = self.at(np.maximum(point.penalties + direction, 0))
            point = whole_step if whole_step.error < least_error / 2 else self.climb(point, direction)
            least_error = min(least_error, point.error)
        return None  # the limits miss by too little for a proof

    def at(self, penalties: Floats) -> _Point:
        weights = self.own.share(self.log_weights - penalties @ self.members)
        return _Point(penalties, weights, self.members @ weights - self.limits)

    def is_refuted_by(self, blend: Floats) -> bool:
        """Whether all weights break this blend of the limits, which proves that they cannot hold."""
        best = self.own.cheapest(blend @ self.members)
        return bool(blend @ (self.members @ best - self.limits) > TOLERANCE * blend.sum())

    def newton_direction(self, point: _Point) -> Floats:
        free = (self.own.floors < point.weights) & (point.weights < self.own.caps)
        moving = np.flatnonzero((point.penalties > 0) | (point.breaches > 0))
        members, weights = self.members[moving][:, free], point.weights[free]
        if weights.size:
            members = members - (members @ weights / weights.sum())[:, None]
        # Damping gives a direction where groups repeat each other or have no free member.
        curvature = (members * weights) @ members.T + np.eye(len(moving)) * point.error / 100
        while True:
            step = np.linalg.solve(curvature, point.breaches[moving])
            allowed = (point.penalties[moving] > 0) | (step >= 0)
            if allowed.all():
                direction = np.zeros(len(self.limits))
                direction[moving] = step
                return direction
            moving, curvature = moving[allowed], curvature[allowed][:, allowed]

    def climb(self, start: _Point, direction: Floats) -> _Point:
        """Goes along `direction` until the dual levels off or a penalty reaches 0."""
        falling = direction < 0
        reach = np.full(len(direction), np.inf)
        reach[falling] = start.penalties[falling] / -direction[falling]
        longest = min(reach.min(), LONGEST_STEP / np.abs(direction).max())
        first_slope = start.breaches @ direction
        short, long, length = 0.0, np.inf, min(1.0, longest)
        for _ in range(MOST_TRIALS):
            point = self.at(np.where(reach <= length, 0, start.penalties + length * direction))
            slope = point.breaches @ direction
            if point.error <= TOLERANCE or (slope >= 0 and (slope <= first_slope / 2 or length == longest)):
                break
            short, long = (length, long) if slope > 0 else (short, length)
            length = min(2 * length, (short + long) / 2, longest)
        return point


def _problem(weights: Floats, bounds: Sequence[Bound]) -> _Problem:
    floors, caps = np.zeros(len(weights)), np.ones(len(weights))
    members, limits = [], []
    for bound in bounds:
        sizes = group_totals(bound.groups, np.ones(len(weights)), len(bound.limits))
        alone = np.append(sizes == 1, False)[bound.groups]
        own, tighter = (caps, np.minimum) if bound.is_cap else (floors, np.maximum)
        own[alone] = tighter(own[alone], bound.limits[bound.groups[alone]])
        shared = np.flatnonzero((sizes != 1) & np.isfinite(bound.limits))
        members.append(bound.sign * (bound.groups == shared[:, None]))
        limits.append(bound.sign * bound.limits[shared])
    held = weights > 0
    own_limits = OwnLimits(floors, np.where(held, caps, np.minimum(caps, floors)))
    return _Problem(np.log(np.where(held, weights, 1)), own_limits, np.vstack(members), np.hstack(limits))
