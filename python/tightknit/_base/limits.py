"""Limits on what a file may ask of us, all far above real use."""

LINE_BYTES = 64 << 20
CONTAINER_DEPTH = 4
ARCHIVE_MEMBERS = 100_000

# A container may expand to the larger of these two. Edge lists expand 3 to 10 times, XML up to 60.
EXPANDED_BYTES = 64 << 20
EXPANSION_RATIO = 250

# JSON, DOT, GDF and UCINET DL are parsed in one piece.
DOCUMENT_BYTES = 1 << 30
# The core has the same two.
NESTING = 200
DIGITS = 1000

DECLARED_ITEMS = 2**31 - 1
# Vertices that a header declares and no row mentions cost memory that the file did not pay for.
UNMENTIONED_VERTICES = 20_000_000

COLUMNS = 20_000
SHEET_CELLS = 20_000_000
WORKBOOK_BYTES = 2560 << 20
