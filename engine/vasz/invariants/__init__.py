"""Inductive invariants: finding them, shortening them, and putting them into words."""
