"""The inner loops. They work in place, on arrays that Python lays out."""
