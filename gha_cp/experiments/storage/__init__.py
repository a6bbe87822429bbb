"""The SQLite file of a sweep, its records, and the bytes of a witness."""
