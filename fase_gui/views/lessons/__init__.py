"""The lessons: their commands, and the card that shows one above the tabs."""
