"""Crops: parts of a picture's loss that are solved in a copy, shrunken or not. All in plain numpy."""
