"""What results share: summaries, tables and the canvas."""
