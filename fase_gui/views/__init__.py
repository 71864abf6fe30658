"""The window: one folder a tab, and the widgets that they share. Views talk only to the model."""
