"""Data polishing, the clusters that it gives, and similarity graphs."""
