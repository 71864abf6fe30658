"""The refinements' tuned constants, which the engine and the reference share."""

#: The prior on the squared score is (1 + |f| / KNEE) to the power of −prior, with f in cycles per pixel.
KNEE = 0.02
#: Where this share of the nearby pixels is known, `adapt` changes nothing.
USUAL_SHARE = 0.3

#: The σ of the guide's two blurs, and after how many σ a blur is cut off.
SHARP_SIGMA, SOFT_SIGMA, BLUR_REACH = 0.7, 2.0, 2.5
#: Gradients are pooled under a Gaussian of this σ, out to REACH pixels from the area's centre.
POOLING_SIGMA, REACH = 3.2, 8
#: How much more a known pixel's gradient counts than a filled one's.
KNOWN_TRUST = 2.8

#: More small losses than this in one block are filled together, as that block.
MAX_BLOBS = 4
#: What a filled pixel counts for when blocks are ranked by their support.
FILLED_SHARE = 0.5
#: A block waits for a neighbour only if its support is below this share of the neighbour's.
WAIT_BELOW = 0.9

#: Below this share of the highest squared score so far, the residual is rounding noise and the loop ends.
NOISE = 1e-13
#: φ and φ* are one function, and no pair, if their squared correlation on the support is above this.
SELF_CONJUGATE = 0.9999
#: In single precision, a function whose C(k, k) is below this share of Σ w has no energy on the support.
NO_ENERGY = 1e-7
