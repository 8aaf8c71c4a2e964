"""Where statements stand. A place is the rule of grammar.lark that reads the statements there."""

TOP = "top"

# Each place, as a message names it.
PLACES = {
    TOP: "outside every block",
    "in_index": "in the `index` block",
    "in_schedule": "in the `schedule` block",
    "in_selection": "in the `selection` or a `pool`",
    "in_fill": "in a `fill to` block",
    "in_weighting": "in the `weighting` block",
    "in_calculation": "in the `calculation` block",
    "in_actions": "in the `corporate actions` block",
    "in_variant": "in a `variant` block",
    "in_inputs": "in the `inputs` block",
    "in_example": "in an `example`",
    "in_table": "in a `table`",
}

# The statements that take a block, and the place inside it. None continues the place around it.
BLOCKS: dict[str, str | None] = {
    "index": "in_index",
    "inputs": "in_inputs",
    "table": "in_table",
    "schedule": "in_schedule",
    "pool": "in_selection",
    "selection": "in_selection",
    "fill": "in_fill",
    "weighting": "in_weighting",
    "calculation": "in_calculation",
    "actions": "in_actions",
    "variant": "in_variant",
    "amendment": TOP,
    "example": "in_example",
    "given": "in_table",
    "expect": "in_table",
    "when": None,
    "otherwise": None,
    "if": None,
}
OPTIONAL_BLOCKS = ("fill", "variant")
