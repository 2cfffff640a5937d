"""The floor: one process reads every file of a folder and parses it."""

import os
import sys

from lxml import etree

for folder, _, names in os.walk(sys.argv[1]):
    for name in names:
        if name.lower().endswith(".xml"):
            with open(os.path.join(folder, name), "rb") as stream:
                etree.fromstring(stream.read())
