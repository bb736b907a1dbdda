"""Set systems from files: one set a line, long tables, hMETIS and HIF."""
