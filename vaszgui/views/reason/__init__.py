"""Why an answer holds, when no run shows it."""
