"""The Retouch tab: a healing brush on a picture that fills the window."""
