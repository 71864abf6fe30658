"""Runs the core's benchmarks and writes their tables into the docs. Let nothing else run meanwhile.

FASE_TEST_DATA=folder python tests/benchmarks [PART ...]
"""

import os

# BLAS reads these once, when numpy loads.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import sys

from against_peers import kinds_of_picture, presets
from against_se import arrays
from dictionaries import dictionaries, painted
from healing import healing_kodak, healing_more_photographs, healing_photographs, healing_widths
from refinements import refinements
from scaling import scaling

EVERY = presets, kinds_of_picture, arrays, painted, scaling, refinements, dictionaries
HEALING = healing_kodak, healing_photographs, healing_more_photographs, healing_widths
PARTS = {part.__name__: part for part in (*EVERY, *HEALING)}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"unknown part {', '.join(unknown)}: choose from {', '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    PARTS[name]()
