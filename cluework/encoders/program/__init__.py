"""From a checked program to single-assignment form, and from that to clauses."""
