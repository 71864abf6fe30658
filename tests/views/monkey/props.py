"""The files that the monkey finds in its folder: small ones of every kind, and some bad ones."""

import shutil

import numpy as np
from PIL import Image

from fase_gui.files.samples import load_sample

PICTURES = ("colour.png", "grey.png", "deep.png", "holes.png", "gaps.npy", "pages.tif", "dot.png", "line.png")


def lay_out(folder):
    colour = np.array(load_sample("coffee").pixels[140:180, 170:218])
    grey = colour[..., 1]
    hole = np.zeros(grey.shape, bool)
    hole[10:16, 20:28] = True
    pictures = {
        "colour.png": colour,
        "grey.png": grey,
        "deep.png": grey.astype(np.uint16) * 257,
        "holes.png": np.dstack([colour, np.where(hole, 0, 255).astype(np.uint8)]),
        "dot.png": grey[:1, :1],
        "line.png": colour[:1],
        "mask.png": hole,
        "flat.png": np.zeros_like(grey),
    }
    for name, pixels in pictures.items():
        Image.fromarray(pixels).save(folder / name)
    pages = [Image.fromarray(pixels) for pixels in (colour, grey, grey[:20])]
    pages[0].save(folder / "pages.tif", save_all=True, append_images=pages[1:])
    np.save(folder / "gaps.npy", np.where(hole, np.nan, grey / 255))
    np.save(folder / "functions.npy", np.random.default_rng(0).normal(size=(20, 12, 12)))
    (folder / "tiles").mkdir()
    for left in range(0, 40, 8):
        Image.fromarray(grey[:8, left : left + 8]).save(folder / "tiles" / f"{left}.png")
    for name in ("broken.png", "broken.fase", "broken.npz"):
        (folder / name).write_bytes(b"not what the name says")
    (folder / "album").mkdir()
    for name in ("colour.png", "deep.png", "holes.png", "gaps.npy", "line.png", "broken.png"):
        shutil.copy(folder / name, folder / "album")
