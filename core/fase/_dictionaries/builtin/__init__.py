"""The named dictionaries. A new one is one more module here that declares a `KIND`."""
