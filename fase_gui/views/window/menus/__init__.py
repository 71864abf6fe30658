"""The standard commands, one module a menu."""
