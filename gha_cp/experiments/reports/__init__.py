"""What is read from a store: selections, tables, maps, witnesses, and a second check."""
