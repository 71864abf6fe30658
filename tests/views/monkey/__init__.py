"""A seeded monkey: `hands` makes the events, `moves` chooses them, and `referee` says what went wrong."""
