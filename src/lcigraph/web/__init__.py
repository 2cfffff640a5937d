"""Pages, the server and the static site."""
