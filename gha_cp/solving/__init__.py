"""From a problem to an answer."""
