"""Solvers for one area, written to be read beside the paper: SE, FaSE and FSE."""
