"""Finding the supplies of full zero-sum blocks from which every set of arrays is cut."""
