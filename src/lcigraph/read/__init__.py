"""Finding documents in files, folders and zips, telling what they are, and parsing safely."""
