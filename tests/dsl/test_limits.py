import pytest

from dsl import limits
from tests.dsl.compiling import errors_of, plan_of


def chain(count, link, first="define d0 = score", backwards=False):
    lines = [first, *(link.format(n=n + 1, before=n) for n in range(count))]
    return "\n".join(reversed(lines) if backwards else lines)


PAST_A_LIMIT = {
    "file": ("#" * limits.FILE_BYTES, "larger than"),
    "brackets": ("define x = " + "(" * 3000 + "1" + ")" * 3000, "inside one another"),
    "sum": ("define x = 1" + " + 1" * 3000, "inside one another"),
    "offsets": ("schedule { select " + "1 day before " * 1500 + "rebalance }", "inside one another"),
    "unclosed": ("define x = (\n" * 5000, "checking stops here"),
    "blocks": ("selection {" + " if yes {" * 2000, "blocks are inside one another"),
    "steps": ("selection {" + "require all;" * 1001 + "}", "more than 1_000 steps"),
    "ranges": (chain(250, "inputs {{ d{n}: number from 0 to d{before} }}", backwards=True), "steps deep"),
    "doubling": (chain(30, "define d{n} = d{before} + d{before}"), "more than 100_000 parts"),
    "digits": ("define x = " + "9" * 5000, "more than 24 digits"),
    "ordinal": ("schedule { rebalance on " + "9" * 5000 + "th day of March }", "no month has"),
    "decimals": ("calculation { round level to 400 }", "cannot be 400"),
}  # fmt: skip


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit_the_refusal_says_so(case):
    statements, told = PAST_A_LIMIT[case]
    assert any(told in error.message for error in errors_of(plan_of, statements))


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize(
    ("first", "link"),
    [
        ("score", "define d{n} = d{before}"),
        ("score", "define d{n} = abs(d{before})"),
        ("1", "define d{n} = d{before}, starting at 1"),
        ("all", "pool d{n} {{ order by score; fill to 5 {{ take d{before} }} }}"),
        ("id", 'table t{n} {{\n| d{before} | d{n} |\n| "a" | "a" |\n}}'),
    ],
)
def test_a_long_chain_of_names_is_refused_in_either_order(first, link, backwards):
    errors = errors_of(plan_of, chain(250, link, f"define d0 = {first}", backwards))
    assert "more than 100 steps deep" in errors[0].message


@pytest.mark.parametrize("line", ["nonsense\n", "define d{n} = nonsense{n}\n"])
def test_a_report_stops_after_many_errors(line):
    errors = errors_of(plan_of, "".join(line.format(n=n) for n in range(1000)))
    assert len(errors) == limits.ERRORS + 1
    assert errors[-1].message == "there are more than 100 errors"


def test_a_plan_near_the_limits_can_be_compared_and_hashed():
    statements = chain(45, "define d{n} = d{before} + 1") + "\ndefine long = 1" + " + 1" * 95
    assert len({plan_of(statements), plan_of(statements)}) == 1
