import pytest

from tests.interpreter.kit import near, refusal, run

FIVE = {name: [close] for name, close in zip("ABCDE", (50, 20, 15, 10, 5), strict=True)}
SECURITIES = "A company=X country=US; B company=X country=JP; C country=US; D country=JP; E country=DE"
ORDERED = "selection { order by price }\n"


@pytest.mark.parametrize(
    ("steps", "percents"),
    [
        ("equal", [20] * 5),
        ("equal per company", [12.5, 12.5, 25, 25, 25]),
        ("weight by price", [50, 20, 15, 10, 5]),
        ("weight 50% if price >= USD 20 else 0%", [50, 50, 0, 0, 0]),
        ("hold 2 shares", [50, 20, 15, 10, 5]),
        ("rank 1: 40%; ranks 2 to 5: 15%", [40, 15, 15, 15, 15]),
        ("ranks 1 to 2: 35%; remainder equally", [35, 35, 10, 10, 10]),
        ("ranks 1 to 2: 20%; remainder by price", [20, 20, 30, 20, 10]),
        ("rank 1: 30%; ranks 2 to 5: 5%; remainder pro rata", [60, 10, 10, 10, 10]),
        ("weight 10%; remainder by price", [35, 20, 17.5, 15, 12.5]),
        ('weight 10%; remainder to "E"', [10, 10, 10, 10, 60]),
        ("when count(selected) > 5 { equal }\notherwise { weight by price }", [50, 20, 15, 10, 5]),
        ("weight by price; weight by min(weight, 15%)", [25, 25, 25, 100 / 6, 25 / 3]),
        # A's excess takes B to 30%, whose own excess then goes to the other three.
        ("weight by price; cap each at 26%", [26, 26, 24, 16, 8]),
        ("weight by price; floor each at 10%", [50 * 80 / 85, 20 * 80 / 85, 15 * 80 / 85, 10, 10]),
        ("weight by price; cap each company at 49%", [35, 14, 25.5, 17, 8.5]),
        ("weight by price; floor each country at 24%", [40, 16, 12, 8, 24]),
        ('weight by price; cap total at 16% where country == "JP"', [60, 32 / 3, 18, 16 / 3, 6]),
        ('weight by price; floor total at 24% where country == "DE"', [40, 16, 12, 8, 24]),
        (
            "weight by price; cap each at 12% where position > 1",
            [50 * 76 / 65, 12, 12, 10 * 76 / 65, 5 * 76 / 65],
        ),
        ("equal; cap each at 2 * share(price)", [70 / 3, 70 / 3, 70 / 3, 20, 10]),
        ('weight by price; cap each at 30%; cap total at 30% where country == "JP"', [30, 20, 30, 10, 10]),
        ("weight by price; if max(weight) > 50% { cap each at 26% }", [50, 20, 15, 10, 5]),
        # The first stage's cap still holds B when the second frees more of A's weight.
        (
            'weight by price; cap each at 26%; if max(weight) > 0% { cap each at 20% where id == "A" }',
            [20, 26, 26, 56 / 3, 28 / 3],
        ),
    ],
)
def test_steps(steps, percents):
    target = run(f"{ORDERED}weighting {{ {steps} }}", FIVE, securities=SECURITIES).target()
    assert [100 * target.get(name, 0) for name in FIVE] == near(percents, 1e-9)


def test_the_remainder_can_go_to_a_security_that_was_not_selected():
    rules = 'selection { keep top 2 by price }\nweighting { weight 30%; remainder to "E" }'
    assert run(rules, FIVE).target() == near({"A": 0.3, "B": 0.3, "E": 0.4})


TWO_STAGES = """weighting {
  weight by price
  if max(weight) > 24% { cap each at 20% }
  if sum(weight if weight > 4.5% else 0%) > 48% { cap sum of weights above 4.5% at 40% }
}"""


@pytest.mark.parametrize(
    ("large", "expected"),
    [
        ((23, 14, 10), (23, 14, 10)),
        ((36, 8, 6), (20, 10, 7.5)),
        ((22, 18, 10), (22 * 0.8, 18 * 0.8, 10 * 0.8)),
        # The first stage leaves 20, 20 and 15, which the second takes to 40 in all.
        ((36, 16, 12), (20 * 40 / 55, 20 * 40 / 55, 15 * 40 / 55)),
    ],
)
def test_caps_in_two_stages(large, expected):
    prices = {f"L{n}": [size] for n, size in enumerate(large)}
    prices |= {f"S{n}": [(100 - sum(large)) / 30] for n in range(30)}
    weights = [100 * weight for weight in run(TWO_STAGES, prices).target().values()]
    assert weights == near([*expected, *[(100 - sum(expected)) / 30] * 30], 1e-9)


def test_a_tie_between_tiers_is_reported():
    results = run(ORDERED + "weighting { rank 1: 60%; remainder equally }", {"A": [1], "B": [1]})
    assert (results.target(), len(results.warned("ties"))) == (near({"A": 0.6, "B": 0.4}), 1)


def test_a_security_that_no_step_reaches_is_reported():
    results = run(ORDERED + "weighting { ranks 1 to 4: 25% }", FIVE)
    assert results.warned("no weight") == ["`E` is selected on 2021-03-01, but no step gives it a weight"]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("weight 30%; remainder equally", "the weights already total 150% on 2021-03-01, so nothing remains"),
        ("weight by price - USD 10", "this gives `E` a negative weight on 2021-03-01"),
        ("weight by price * 0", "these values are all zero on 2021-03-01, so the weights cannot reach 100%"),
        (
            'weight 10%; remainder to "Z"',
            "the remainder of 2021-03-01 goes to `Z`, which is not trading by then",
        ),
        ("equal; cap each country at 60% + share(price) / 2", "this limit differs within US on 2021-03-01"),
        (
            'equal; floor total at 5% where country == "FR"',
            "no selected security meets this floor's condition on 2021-03-01",
        ),
    ],
)
def test_weights_that_cannot_be_given(steps, message):
    assert refusal(f"weighting {{ {steps} }}", FIVE, securities=SECURITIES).message == message
