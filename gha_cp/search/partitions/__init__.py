"""Free skeletons, as two partitions of the support. Regrouping does the same for sets."""
