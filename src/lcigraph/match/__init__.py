"""What makes databases comparable: shared units, compartments, substances, places, indicators."""
