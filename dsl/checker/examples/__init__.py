"""`example` blocks. Whether an example gives all that the rules need is found when it is run."""
