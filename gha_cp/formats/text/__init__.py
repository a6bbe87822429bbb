"""Finds the tables in a text or a workbook, before any mathematics is read into them."""
