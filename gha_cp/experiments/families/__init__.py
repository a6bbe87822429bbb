"""From a notation, ranges and constraints to the problems that they stand for."""
