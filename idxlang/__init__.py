"""Write an index methodology once; calculate it and publish it from the same rulebook."""
