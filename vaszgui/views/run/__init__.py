"""A run or a lasso to step through."""
