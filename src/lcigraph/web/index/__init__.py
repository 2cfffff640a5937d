"""The index of pages: what lists, links and search need to know of all records."""
