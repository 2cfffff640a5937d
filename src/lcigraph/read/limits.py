"""Bounds on what is read. They lie far above real data, and stop files made to do harm."""

MAX_UNPACKED_BYTES = 8 * 2**30  # one member of a zip, or one gzip file
MAX_COMPRESSION_RATIO = 500
RATIO_APPLIES_FROM_BYTES = 32 * 2**20
MAX_ARCHIVE_DEPTH = 4
