"""JPEG: its segments, and an export that codes anew only the blocks that changed."""
