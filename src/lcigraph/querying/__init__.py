"""Queries, whichever engine runs them: their text, the library, and their results."""
