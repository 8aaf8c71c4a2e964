"""Limits far above real use, so that a slip is refused at once and recursive evaluators stay safe."""

FILE_BYTES = 1_000_000
EXPRESSION_DEPTH = 100  # through definitions and pools
EXPRESSION_SIZE = 100_000  # values and operators, with every definition written out
BLOCK_DEPTH = 10
STEPS = 1_000  # in one block
FILE_DEPTH = 10  # of includes, and of rulebooks that are inputs
FILES = 100  # that one rulebook includes
AMENDMENTS = 200
ERRORS = 100  # in one report
FIRST_YEAR, LAST_YEAR = 1800, 2199
COUNT = 100_000  # securities, ranks, days or reports
OFFSET = 1_000  # days, weeks or months between two days of the schedule
YEARS = 200  # the longest duration
DECIMALS = 12
DIGITS = 24  # of a written number
