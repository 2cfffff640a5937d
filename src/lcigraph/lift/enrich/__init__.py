"""What a record gains after lifting: the core layer, short cuts, matched flows and links."""
