"""The dictionaries, and the shortcuts to their tables.

A pickled `Settings` names the module and the class of its dictionary, and holds its attributes.
So an old name must stay importable, and new state must be a `cached_property`.
"""
