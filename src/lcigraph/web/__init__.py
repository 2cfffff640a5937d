"""Pages, the server and the static site. `serve` and `publish` draw the same pages."""
