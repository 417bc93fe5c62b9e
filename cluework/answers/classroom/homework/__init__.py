"""`exercise.py` sets random problems for a method, and `mark.py` replays the hand-ins that come back."""
