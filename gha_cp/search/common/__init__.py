"""What all the methods share: an attempt, and the problem as kernels take it."""
