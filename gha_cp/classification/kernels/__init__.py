"""The compiled parts of the enumeration."""
