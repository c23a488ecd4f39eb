"""Covers and coverability without the zero-test: Karp–Miller forward, and the backward search."""
