"""The compiled parts of the search. They work in place, on arrays that Python lays out."""
