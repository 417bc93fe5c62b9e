"""Setting exercises, and marking what comes back."""
