"""Running SHACL shapes, ours and the user's, and turning their results into findings."""
