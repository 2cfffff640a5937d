"""The embedded store: loading, upgrading and reading it."""
