"""What all compiled code is written with: numba's options, its disk cache, and explicit vector lanes."""
