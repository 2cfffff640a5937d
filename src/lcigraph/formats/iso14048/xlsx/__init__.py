"""ISO/TS 14048 as a workbook: a questionnaire whose sheets follow from the field table.

Start at `layout.py`, which says what each sheet asks. `writer.py` exports, with `rows.py` for the
cells and `book.py` for the look. `reader.py` reads, with `grid.py` to find the cells, `answers.py`
to interpret them, and `linking.py` to put each row under its process.

A *set* is a group of fields in the standard, such as 1.2 (an input or output). A *table* is the
layout of the sheet for one set. A *slot* is what a heading stands for, and an *entry* is one
filled-in row, or one column of the sheet Processes.
"""
