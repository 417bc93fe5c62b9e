"""The classroom methods with a student choosing the moves. Start with `drill.py`, the protocol of the other files."""
