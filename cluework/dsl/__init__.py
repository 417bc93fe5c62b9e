"""Text to checked syntax trees, and their direct evaluation."""
