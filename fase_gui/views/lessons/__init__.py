"""The lessons: their commands, the bar and the card that show one, and the editor for one's own."""
