"""The static site that `publish` writes. Start at `publishing`."""
