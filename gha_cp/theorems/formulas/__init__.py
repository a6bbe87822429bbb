"""A user's formula: reading its file, rewriting it as runs, and checking it for every value."""
