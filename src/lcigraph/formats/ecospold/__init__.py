"""What the two versions of EcoSpold have in common. Each is a format of its own."""
