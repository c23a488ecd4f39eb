"""Covers and reachability with the zero-test, on top of the KLM decomposition."""
