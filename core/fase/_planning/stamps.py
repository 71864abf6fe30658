"""The stamps that are no wave's number. Waves count from 1."""

KNOWN = -1.0
#: Filled with an earlier region.
FILLED = 0.0
#: Lost, and still to be given to an area of this region.
PENDING = 2.0**30
#: Off the picture, not finite, or left to a later region.
ABSENT = 2.0**31
