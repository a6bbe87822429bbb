"""Theorems for every value of a parameter: checking them, finding them, and using them."""
