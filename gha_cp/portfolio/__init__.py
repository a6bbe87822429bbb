"""The engines in a sensible order, and one exit that always verifies."""
