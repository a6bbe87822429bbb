"""What every other part may use. Nothing here knows of arrays or groups."""
