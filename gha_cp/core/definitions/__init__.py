"""The paper's definitions, as checks. This is the code to read in order to trust a witness.

Each class in `properties` calls the checks of its property. `cells` and `signs` hold what needs no
ordering, `lines` the rest, and `strictness` the one check that must try many choices.
"""
