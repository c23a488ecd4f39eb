"""The public analyses. Each takes a model and a budget, and returns a result that is proved."""
