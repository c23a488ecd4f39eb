"""Trees for people to read. The searches that only want the answer are elsewhere."""
