"""The data formats that lcigraph reads, one package for each.

Start at a format's `__init__.py`, whose `FORMAT` names its readers, its mapping to ISO/TS 14048 and
its access rule. No other package imports the formats: `lift.format` discovers them.
"""
