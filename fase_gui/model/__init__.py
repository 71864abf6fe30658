"""The open experiment, its undo history and the background jobs: QtCore, no widgets."""
