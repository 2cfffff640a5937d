"""Turning documents into records, in their own vocabulary and in that of ISO/TS 14048."""
