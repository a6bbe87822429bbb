__version__ = "1.2.0"
# The format of the JSON documents that this version writes.
FORMAT = "gha/1"
