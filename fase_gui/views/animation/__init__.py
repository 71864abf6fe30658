"""Exporting a run as an animation."""
