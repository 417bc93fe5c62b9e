"""`review`: the work is in `review.py`, what it finds in `review_result.py`, and the words in `review_report.py`."""
