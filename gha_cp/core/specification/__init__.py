"""The values that a problem holds. The checks read these, and know nothing of `Problem`."""
