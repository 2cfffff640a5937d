"""What the fork server of `forks` does once. It must start no thread, so it opens no store."""

import gc
import os

import pyshacl  # noqa: F401

import lcigraph.api  # noqa: F401
import support

support.lcigraph("validate", os.devnull)
support.nquads(support.EXAMPLE)
gc.freeze()
