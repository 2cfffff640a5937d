"""Keep findings, group them into causes, and write them as text, HTML, JSON, CSV or Turtle.

Start at `table.py`, which keeps them. `report.py` is what Python programs get, and `writers.py`
chooses the format.
"""
