"""Any small problem, by random moves that lower a cost."""
