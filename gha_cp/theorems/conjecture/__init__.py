"""Every integer Heffter array, built as the proof of Archdeacon's conjecture builds it.

results/archdeacon.md has the lemmas. What is built here still goes through the verifier.
"""
