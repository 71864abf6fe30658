"""The engine: FaSE in single precision, compiled, for every area of a picture."""
