"""Connectivity, regions and runs as clauses."""
