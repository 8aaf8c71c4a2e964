"""idxlang beside other libraries and plain numpy, on invented data: `python -m benchmarks`."""
