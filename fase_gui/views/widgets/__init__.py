"""Themed widgets that any tab may use."""
