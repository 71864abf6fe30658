"""Healing, in plain numpy. The patch pass itself is not here: the engine and the reference each have one."""
