"""A result at any iteration, and the inside of any one area."""
