"""The smallest change that meets some linear demands, by Hildreth's method."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

_MAX_SWEEPS = 100
_TOLERANCE = 2


@dataclass
class _Demand:
    terms: list[tuple[Hashable, int, float]]  # a variable, its factor, and that over its weight
    least: float
    max_force: float
    give: float  # how far the sum moves under a unit of force
    force: float = 0


class Program:
    """Minimises the sum of `weight_of(variable) * change ** 2`.

    A demand pushes with a limited force, so one that would take too much is left unmet.
    """

    def __init__(self, weight_of: Callable[[Hashable], float]) -> None:
        self._weight_of = weight_of
        self._demands: dict[Hashable, _Demand] = {}
        self.changes: defaultdict[Hashable, float] = defaultdict(float)

    def demand(self, factors: dict[Hashable, int], least: float, max_force: float) -> bool:
        """Ask that the sum of `factor * change` reach `least`. Return whether that is news."""
        terms = [(key, n, n / self._weight_of(key)) for key, n in factors.items() if n]
        name = frozenset(terms), max_force
        known = self._demands.get(name)
        if not terms or (known is not None and known.least + _TOLERANCE >= least):
            return False
        give = sum(factor * step for _, factor, step in terms)
        self._demands[name] = _Demand(terms, least, max_force, give, known.force if known else 0)
        return True

    def solve(self) -> None:
        changes = self.changes
        for _ in range(_MAX_SWEEPS):
            most = 0.0
            for demand in self._demands.values():
                lack = demand.least - sum([n * changes[key] for key, n, _ in demand.terms])
                force = min(max(demand.force + lack / demand.give, 0), demand.max_force)
                more, demand.force = force - demand.force, force
                for key, _, step in demand.terms if more else ():
                    changes[key] += more * step
                most = max(most, abs(more) * demand.give)
            if most < _TOLERANCE:
                return
