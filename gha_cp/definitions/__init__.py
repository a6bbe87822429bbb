"""The paper's definitions, as checks. This is the code to read in order to trust a witness.

Nothing here searches or builds. `cells` holds what needs no ordering, and `lines` the rest.
"""
