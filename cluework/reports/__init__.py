"""A small document model, and one renderer for each format."""
