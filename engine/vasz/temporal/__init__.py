"""Temporal properties: LTL formulas, Büchi automata, and their product with a model."""
