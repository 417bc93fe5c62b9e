"""The program language: straight-line C with assertions."""
