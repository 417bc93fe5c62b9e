"""The classroom methods with a student choosing the moves."""
