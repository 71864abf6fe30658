"""The main window, with its menus and what surrounds every tab: toolbar, settings, timeline and messages."""
