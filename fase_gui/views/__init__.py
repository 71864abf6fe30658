"""Everything on screen: the window, its tabs, the canvas and the widgets that they share."""
