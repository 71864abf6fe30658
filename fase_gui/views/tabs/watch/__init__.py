"""The Watch tab: the picture filling in, beside one area in detail."""
