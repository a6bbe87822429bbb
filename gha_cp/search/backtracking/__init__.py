"""Given skeletons: closing lines, and lifting from a quotient."""
