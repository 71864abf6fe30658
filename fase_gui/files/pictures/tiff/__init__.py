"""TIFF: its samples through tifffile, and its tags byte for byte."""
