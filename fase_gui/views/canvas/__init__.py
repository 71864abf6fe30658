"""Showing a picture of any size, and painting on it."""
