"""Users' text and files, before any mathematics is read into them."""
