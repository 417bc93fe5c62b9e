"""`compare`: the work is in `compare.py`, its result in `compare_result.py`, and the words in `compare_report.py`."""
