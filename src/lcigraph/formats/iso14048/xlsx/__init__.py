"""ISO/TS 14048 as a workbook: a questionnaire that follows from the field table."""
