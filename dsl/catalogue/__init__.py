"""The vocabulary: built-in fields and functions, with their signatures and wording.

The interpreter has an evaluation for each entry under the same key.
"""

from dsl.catalogue import across, each, over_time
from dsl.catalogue.fields import FIELDS

FUNCTIONS = {entry.key: entry for entry in (*each.FUNCTIONS, *across.FUNCTIONS, *over_time.FUNCTIONS)}

__all__ = ["FIELDS", "FUNCTIONS"]
