"""Solves a puzzle in steps that a person can follow."""
