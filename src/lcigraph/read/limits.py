"""Bounds on what is read. They lie far above real data, and stop files made to do harm."""

MAX_UNPACKED_BYTES = 32 * 2**30  # one zip or gzip file
MAX_COMPRESSION_RATIO = 500
RATIO_APPLIES_FROM_BYTES = 4 * 2**20
MAX_ARCHIVE_DEPTH = 4
MAX_DEPTH = 256  # of elements or JSON values inside one another, as in libxml2
MAX_TEXT_LENGTH = 10_000_000  # of one text in JSON, as in libxml2
MAX_DATA_SET_BYTES = 2**29  # of XML or JSON that cannot be cut into smaller data sets
MAX_REMARKS = 400_000  # flaws noted, or unknown elements kept, in one data set
MAX_SHEET_ROWS = 2**20  # as in Excel
MAX_SHEET_CELLS = 20_000_000
MAX_TRIPLE_TERMS = 1000  # in one RDF file; lcigraph writes none
