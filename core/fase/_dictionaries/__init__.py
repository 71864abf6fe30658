"""The dictionaries, and the shortcuts to their tables.

A pickled `Settings` names the module and the class of its dictionary, so neither may be renamed.
"""
