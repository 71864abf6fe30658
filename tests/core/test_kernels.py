"""Compiled code: its fingerprint, its disk cache, its bounds checks, and fills at extreme sizes."""

import errno
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pytest
from numba.core import caching

import fase
from fase import Settings, make_dictionary, reference
from fase._engine.choice import winner
from fase._kernels import cache_folder as folders
from fase._kernels import compiling, simd
from fase._kernels.fingerprint import ROOT, fingerprint


def test_the_fingerprint_follows_every_source_file(tmp_path):
    root = Path(shutil.copytree(ROOT, tmp_path / "fase", ignore=shutil.ignore_patterns("__pycache__")))
    seen = [fingerprint.__wrapped__(root)]
    assert seen == [fingerprint.__wrapped__(ROOT)]
    (root / "new").mkdir()
    for path in [*root.rglob("*.py"), root / "new/module.py"]:
        with path.open("a") as file:
            file.write("#")
        seen.append(fingerprint.__wrapped__(root))
    path.rename(root / "new/moved.py")
    seen.append(fingerprint.__wrapped__(root))
    assert len(set(seen)) == len(seen) > 50


def solve_areas(number):
    """A tiny kernel, under the name that `is_compiled` looks for."""
    return 3 * number + 1


def start():
    """Load or compile the tiny kernel as a new process would. Returns whether it came from the cache."""
    folders.cache_folder.cache_clear()
    compiled = compiling.kernel(solve_areas)
    assert compiled(4) == 13
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Empty stand-ins for NUMBA_CACHE_DIR, the package and the user's cache."""
    import fase._engine.inpainting  # noqa: F401 (the real kernels must not look for their cache here)

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    monkeypatch.setattr(folders, "ROOT", tmp_path / "package")
    monkeypatch.setattr(folders, "_user_cache", lambda: tmp_path / "user")
    monkeypatch.setattr(compiling, "CHECK_BOUNDS", False)
    monkeypatch.setattr("fase.replay._warm_up._loaded", set())
    folders.cache_folder.cache_clear()
    yield tmp_path
    folders.cache_folder.cache_clear()


def flip_a_bit(data):
    return data[: len(data) // 2] + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


DAMAGE = {"empty": lambda _: b"", "cut": lambda data: data[:-40], "zeros": lambda data: bytes(len(data))}


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [*((s, d) for s in ("nbi", "nbc") for d in DAMAGE.values()), ("nbc", flip_a_bit)],
)
def test_a_damaged_file_is_compiled_again_and_replaced(places, suffix, damage):
    assert not start()
    (file,) = places.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert not start()
    assert start()


def test_a_full_disk_is_no_error(places, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    start()
    next(places.rglob("*.nbi")).write_bytes(b"")
    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", refuse)
    assert not start()
    shutil.rmtree(places / "chosen")
    assert not start()
    assert not fase.replay.is_compiled()


@pytest.mark.parametrize("refused", range(4))
def test_the_first_writable_folder_is_used_after_one_try_each(places, monkeypatch, refused):
    names, tries, touch = ["chosen", "package", "user"], [], Path.touch

    def read_only(path):
        tries.append(path.relative_to(places).parts[0])
        if tries[-1] in names[:refused]:
            raise PermissionError(errno.EACCES, "Access is denied")
        touch(path)

    monkeypatch.setattr(Path, "touch", read_only)
    monkeypatch.delattr(tempfile, "TemporaryFile")  # numba's own probe, which hangs on Windows
    assert not fase.replay.is_compiled()
    assert tries == names[: refused + 1]
    start()
    assert [file.relative_to(places).parts[0] for file in places.rglob("*.nbc")] == names[refused:][:1]
    assert fase.replay.is_compiled() == start() == (refused < 3)
    assert not fase.replay.is_compiled(patches=True)


def test_kernels_of_older_sources_are_deleted_and_no_others(places, monkeypatch):
    released, foreign = places / "package/_engine/__pycache__/old.nbi", places / "chosen/other/theirs.nbi"
    for file in released, foreign:
        file.parent.mkdir(parents=True)
        file.touch()
    start()
    monkeypatch.setattr(folders, "fingerprint", lambda: "newer")
    folders.cache_folder.cache_clear()
    assert not fase.replay.is_compiled()
    assert not start()
    assert sorted(file.parent.name for file in places.rglob("*.nbi")) == ["newer", "other"]


def test_checked_kernels_notice_stray_lanes_and_stay_out_of_the_cache(places, monkeypatch):
    monkeypatch.setattr(compiling, "CHECK_BOUNDS", True)
    monkeypatch.setattr(simd, "CHECK_BOUNDS", True)

    @compiling.kernel
    def copy(array, source, overhanging, target):
        simd.store(array, target, simd.load(array, source) + simd.load_overhanging(array, overhanging))

    array = simd.aligned(32)
    copy(array, 0, -15, 16)
    copy(array, 16, 31, 0)
    for offsets in (-1, 0, 0), (17, 0, 0), (0, -16, 0), (0, 32, 0), (0, 0, -1), (0, 0, 17):
        with pytest.raises(IndexError, match=r"out of bounds in .*copy"):
            copy(array, *offsets)
    assert not any(places.iterdir())


def test_the_winners_place_is_exact_beyond_single_precision(places):
    @compiling.kernel
    def place_of_best(scores, start):
        return winner(simd.load(scores, 0), simd.spread(start))[0]

    scores = np.zeros(16, np.float32)
    scores[[5, 9]] = 1
    assert place_of_best(scores, 2**28 - 16) == 2**28 - 11


@pytest.mark.parametrize("pairs", [False, True])
def test_a_long_fourier_dictionary_fills_a_sine(pairs):
    sine, gap = np.sin(np.arange(600) / 9), abs(np.arange(600) - 300) < 5
    filled = fase.inpaint(sine * ~gap, gap, Settings(make_dictionary("dft", (2048,)), rho=0.99, pairs=pairs))
    np.testing.assert_allclose(filled, sine, atol=0.03)


@pytest.mark.parametrize("shape", [(1, 1100), (1100, 1), (1, 17), (17, 1), (3, 3)])
@pytest.mark.parametrize("channels", [1, 16])
def test_thin_and_long_functions_at_the_border_fill_as_the_reference_does(shape, channels):
    size = np.minimum(shape, 30) + 2
    # Fine patterns select the last columns of the spectrum.
    picture = np.cos(2.9 * np.indices((*size, channels)).sum(axis=0))
    picture += 0.1 * np.random.default_rng(0).normal(size=picture.shape)
    mask = np.zeros(size, bool)
    mask[0, 0] = mask[-1, -1] = True
    settings = Settings(make_dictionary("dft", shape), block=1, iterations=3, rho=0.95)
    engine, plain = (
        fill(picture, mask, settings, channel_axis=-1) for fill in (fase.inpaint, reference.inpaint)
    )
    np.testing.assert_allclose(engine, plain, atol=1e-3)
