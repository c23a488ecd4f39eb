"""Karp–Miller trees."""
