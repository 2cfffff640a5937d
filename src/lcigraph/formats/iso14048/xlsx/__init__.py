"""ISO/TS 14048 as a workbook: a questionnaire whose sheets follow from the field table.

Start at `layout.py`, which says what each sheet asks. `writer.py` exports, with `rows.py` for the
cells and `book.py` for the look. `reader.py` reads, with `grid.py` to find the cells, `answers.py`
to interpret them, and `linking.py` to put each row under its process.
"""
