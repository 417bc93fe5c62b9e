"""`generate --given`, in `generate.py`. Any other order is for `answers/composing`, which builds on this."""
