"""A file a reading. Each gives its evidence that a table is of its kind, and builds its arrays."""
