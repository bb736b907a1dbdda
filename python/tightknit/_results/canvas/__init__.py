"""What pictures share. It needs matplotlib, so it is imported only when something is drawn."""
