"""The steps of pools, of the selection and of the weighting, run in the order written."""

from typing import Literal

from attrs import frozen

from dsl.plan.declarations import Declaration
from dsl.plan.expressions import Expression
from dsl.plan.node import Node

# The id under which `remainder to cash` is held: the index currency, earning nothing.
CASH = "(cash)"


@frozen
class Step(Node):
    pass


@frozen
class Branch(Node):
    condition: Expression
    steps: tuple[Step, ...]


@frozen
class Choice(Step):
    """`when … when … otherwise`: only the first branch that holds is run."""

    branches: tuple[Branch, ...]
    otherwise: tuple[Step, ...]


@frozen
class Stage(Step):
    """`if … { … }`"""

    condition: Expression
    steps: tuple[Step, ...]


@frozen
class Refer(Step):
    """`refer to committee`"""


@frozen
class From(Step):
    source: Expression  # yes/no per security, or a list of ids
    available_only: bool = False


@frozen
class Require(Step):
    condition: Expression
    only_if: Expression | None = None


@frozen
class Key(Node):
    value: Expression
    descending: bool = True


@frozen
class Order(Step):
    keys: tuple[Key, ...]


@frozen
class Cut(Step):
    """`keep top 40`, `drop bottom 50%`. Without `by`, the ordering in force applies."""

    action: Literal["keep", "drop"]
    end: Literal["top", "bottom"]
    amount: Expression  # a count, or a percent of the pool, rounded down
    per: tuple[Expression, ...] = ()
    by: tuple[Key, ...] = ()


@frozen
class Cover(Step):
    """Without `by`, the largest `measure` comes first."""

    fraction: Expression
    measure: Expression
    per: tuple[Expression, ...] = ()
    by: tuple[Key, ...] = ()


@frozen
class Take(Node):
    condition: Expression


@frozen
class Quota(Node):
    count: Expression
    per: tuple[Expression, ...]


@frozen
class Fill(Step):
    count: Expression
    passes: tuple[Take, ...]  # none: one pass over all
    quotas: tuple[Quota, ...] = ()


@frozen
class Equal(Step):
    per: tuple[Expression, ...] = ()


@frozen
class Weigh(Step):
    value: Expression
    proportional: bool  # `weight by`; otherwise the value is the weight


@frozen
class Hold(Step):
    shares: Expression


@frozen
class Tier(Step):
    first: int
    last: int
    weight: Expression


@frozen
class Remainder(Step):
    how: Literal["pro rata", "equally", "by", "to"]
    by: Expression | None = None
    to: str | None = None  # an id, or CASH


@frozen
class Limit(Step):
    """A cap or floor on each security, on each group (`per`), or on the total of those `where` holds."""

    bound: Literal["cap", "floor"]
    limit: Expression
    per: Expression | None = None
    total: bool = False
    where: Expression | None = None
    within: Expression | None = None  # each of these groups keeps its total weight
    excess_equally: bool = False  # only for a cap on each security, in a stage of its own


@frozen
class LargeWeightsCap(Step):
    threshold: Expression
    limit: Expression
    per: Expression | None = None


@frozen
class Pool(Declaration):
    steps: tuple[Step, ...]


@frozen
class Selection(Node):
    steps: tuple[Step, ...]


@frozen
class Weighting(Node):
    steps: tuple[Step, ...]

    @property
    def refuge(self) -> Remainder | None:
        """The first `remainder to` outside any branch, which takes everything when nothing is selected."""
        return next((step for step in self.steps if isinstance(step, Remainder) and step.to), None)
