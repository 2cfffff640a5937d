"""Lift documents: turn each data set in them into a record, which can be written as RDF.

To *lift* a document is to parse it and make a *record* of each data set in it. A record is one
version of one data set. It has up to three *layers*, each a tree of nodes:

- The *source layer* holds all that the document says, in its format's vocabulary (`lifters/`).
- The *ISO layer* holds a process in the terms of ISO/TS 14048 (`mapping/`).
- The *core layer* holds what all formats share, in the `lci:` vocabulary (`enrich/`).

A *short cut* is an `lci:` statement that gives in one step what lies deep in the ISO layer, such as
an exchange's amount.

Data sets refer to each other, so they are lifted in *stages*: unit groups, flow properties, flows,
methods, processes, and last life cycle models. The *catalog* is an index of the records lifted so
far, in which a record looks up those of earlier stages, such as a process its flows.

Start at `record.py`, then read `format.py`. The package `run` drives the lifting.
"""
