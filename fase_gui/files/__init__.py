"""Pictures, masks and experiments on disk. Nothing here knows Qt."""
