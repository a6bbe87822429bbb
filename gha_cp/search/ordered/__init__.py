"""Lines that are read as they stand: weaving and reordering."""
