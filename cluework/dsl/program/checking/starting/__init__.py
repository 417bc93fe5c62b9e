"""How a run starts. `entries.py` finds the functions that it may start in, and puts their calls together.

`setups.py` makes the inputs for one of them: its numbers, its arrays, and its pointers in each way that they may
coincide. `pointers.py` first works out what each pointer parameter stands for.
"""
