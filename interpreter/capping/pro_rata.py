"""Sharing 100% in proportion, with each security held between its own floor and cap."""

import numpy as np
from attrs import frozen

from interpreter.arrays import Floats
from interpreter.capping.limits import TOLERANCE


@frozen(eq=False)
class OwnLimits:
    floors: Floats
    caps: Floats

    @property
    def can_hold(self) -> bool:
        return bool(
            (self.floors <= self.caps + TOLERANCE).all()
            and self.floors.sum() - TOLERANCE <= 1 <= self.caps.sum() + TOLERANCE
        )

    def share(self, log_sizes: Floats) -> Floats:
        """Repeated pro-rata redistribution. Logarithms keep sizes of any magnitude apart."""
        weights = self.floors.copy()
        free = np.flatnonzero(self.floors < self.caps)
        while free.size:
            weights[free] = 0
            sizes = np.exp(log_sizes[free] - log_sizes[free].max())
            shares = sizes * ((1 - weights.sum()) / sizes.sum())
            weights[free] = held = np.clip(shares, self.floors[free], self.caps[free])
            excess = (shares - held).sum()
            if excess == 0:
                break
            # An excess can only raise the others, so those at a cap stay there; likewise for a shortfall.
            free = free[shares <= held if excess > 0 else shares >= held]
        return weights

    def cheapest(self, costs: Floats) -> Floats:
        """The weights with the lowest total cost."""
        order = np.argsort(costs)
        room = np.maximum(self.caps - self.floors, 0)[order]
        weights = self.floors.copy()
        weights[order] += np.clip(1 - self.floors.sum() - (np.cumsum(room) - room), 0, room)
        return weights
