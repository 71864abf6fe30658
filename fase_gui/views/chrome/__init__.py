"""What surrounds every tab: the toolbar, the settings, the timeline and the messages."""
