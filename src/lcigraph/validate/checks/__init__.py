"""The checks that are written in Python, since no shape can state them."""
