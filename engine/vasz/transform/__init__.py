"""Transformations that make one model from another."""
