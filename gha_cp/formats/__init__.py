"""Arrays and answers as files."""
