"""The basket of one variant through time: shares, divisor, corporate actions and rebalances."""
