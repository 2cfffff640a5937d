"""Keeping findings, grouping them into causes, and writing them. Start at `report`."""
