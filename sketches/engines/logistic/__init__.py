"""The logistic family: any rule for the next p, from p and a rate."""
