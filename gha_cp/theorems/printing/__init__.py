"""A theorem for a reader: its sentence, and its proof in LaTeX or Markdown."""
