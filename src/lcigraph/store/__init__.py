"""The embedded store, remote endpoints and the query library."""
