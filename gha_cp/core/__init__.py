"""What an array is, what may be asked of it, and the verifier that compares the two."""
