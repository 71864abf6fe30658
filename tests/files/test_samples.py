"""The samples that repeat the finding of the paper's Fig. 1."""

import pytest

import fase
from fase.measures import psnr
from fase_gui.files.patterns import make_pattern
from fase_gui.files.samples import SAMPLES, load_sample


@pytest.mark.parametrize("dictionary", ["dct+wht", "bdft", "dft+bdft"])
def test_a_sample_shows_the_dictionary_beating_the_dft(dictionary):
    (name,) = (name for name, sample in SAMPLES.items() if sample.dictionary == dictionary)
    picture = load_sample(name)
    mask = make_pattern(SAMPLES[name].pattern, picture)

    def quality(chosen):
        return psnr(
            fase.inpaint(picture.pixels, mask, fase.Settings(chosen))[mask], picture.pixels[mask], 255
        )

    best = quality(dictionary)
    assert best > quality("dft") + 6
    assert all(best > quality(member) + 2 for member in dictionary.split("+") if member != dictionary)
