"""Figures for papers and slides. They are plain data, drawn by matplotlib, so a worker can write them."""
