"""A file a format. Each gives plain arrays, or columns for `_tables` to interpret."""
