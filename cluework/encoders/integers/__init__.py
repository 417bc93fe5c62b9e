"""Integers as clauses: the direct, order and binary encodings."""
