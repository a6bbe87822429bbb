"""Pictures, as Matplotlib figures. They need the extra gha-cp[plot]."""
