"""The tabs, one folder each. No tab imports another."""
