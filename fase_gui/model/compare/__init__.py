"""The same picture and mask under several settings."""
