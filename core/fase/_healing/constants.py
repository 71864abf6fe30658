"""Healing's sizes and tuned constants."""

from fase._passes import PATCH_WINDOW

#: Detail is measured, and patches are first ranked, in cells of this side.
CELL = 4
#: The number of cells on a patch's side, and on the side of the square in which it is sought.
CELLS, SPAN = PATCH_WINDOW // CELL, 48
#: The cost of a place that no patch may come from.
NEVER = 1e9

# A patch costs log2 of its weighted squared error, plus the terms below.
#: The weight of a pixel that only the guide has filled, relative to a known one.
GUIDE_TRUST = 0.15
#: The share of a difference in the mean that is forgiven, as the seam's model will remove it.
FREE_MEAN = 0.5
#: The cost of the mean squared difference in log2 of the detail. Without it, smooth patches win.
DETAIL_COST = 0.7
#: Added to log2 of the expected detail, as feathering and the guide take some away.
LIFT = 0.1
#: The cost of the distance to the edge of the search, and of each earlier use of a place.
DISTANCE_COST, REPEAT_COST = 0.05, 0.05
#: What a patch is forgiven for continuing the patch of a neighbouring area.
CONTINUATION = 0.6
#: How many of the best cells are searched pixel by pixel.
CANDIDATES = 6
#: The standard deviation of the random cost by which a try prefers other places.
TRY_COST = 0.5
#: Differences below this share of the rim's range count as none.
FLOOR = 0.004

#: An area's model fades out from this many pixels inside its block to as many outside.
FEATHER = 3
#: A seam's ripple is kept up to this share of the source's range. It joins smooth patches.
FAINT_SEAM = 0.03
#: How far a wide fill's low frequencies move towards the guide's, and its middle ones near the rim.
PULL, RIM_PULL = 0.8, 0.5
#: As shares of the source's range: detail below the first is bare, and a seam above the second a misfit.
BARE, MISFIT = 0.012, 0.17
#: How far the middle frequencies move towards the guide's in both cases.
DOUBT_PULL = 0.75
#: A patch's cell is corrected in full only if it is this much busier than the cells around it.
BUSY = 1.15
#: What share of the gap to the expected detail a gain closes, and the limits of that gain.
EQUALISING, GAINS = 0.7, (0.6, 1.5)
#: A loss is narrow, or wide, where at most or at least this share of the nearby pixels is lost.
NARROW, WIDE = 0.72, 0.9
#: In mean steps between neighbours: the largest grain of a narrow loss, and the overshoot of the rim's range.
GRAIN, OVERSHOOT = 1.7, 3
