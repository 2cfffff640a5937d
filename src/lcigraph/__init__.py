"""Life cycle inventory data as ISO/TS 14048 linked data."""
