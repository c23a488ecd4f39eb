"""Searches among concrete configurations, for any predicate in any system."""
