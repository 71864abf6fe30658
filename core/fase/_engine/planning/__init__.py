"""Which areas a picture has, and in which order they are filled.

Everything here has three axes (time, down, across). A picture has one frame, and a signal one row too.
"""
