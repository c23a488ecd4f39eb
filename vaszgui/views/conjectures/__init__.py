"""An invariant that the user proposes."""
