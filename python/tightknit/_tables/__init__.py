"""What a table means: the competing readings, their evidence, and the notes."""
