"""The counters and the transitions, as tables to edit."""
