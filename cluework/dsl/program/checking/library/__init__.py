"""The functions of C's library that have a meaning here.

`sources.py` has those on strings, memory and characters, in C. `checker.py` is the layer of the checker that reads one
of them for each call, and `scanning.py` is the one for `scanf` and `getchar`.
"""
