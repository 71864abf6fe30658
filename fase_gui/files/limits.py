"""How large a file's content may be. Readers check a header against these before they allocate."""

from fase_gui.files.errors import Refusal

MAX_PIXELS = 250_000_000
MAX_CHANNELS = 16
MAX_PICTURE_BYTES = 2_000_000_000
MAX_DICTIONARY_BYTES = 1_100_000_000
MAX_EXPERIMENT_BYTES = 3_000_000_000
MAX_MANIFEST_BYTES = 200_000_000


def check_picture_size(height: int, width: int, channels: int = 1, sample_bytes: int = 1) -> None:
    if min(height, width, channels) < 1:
        raise Refusal("the picture has no pixels")
    if height * width > MAX_PIXELS:
        raise Refusal(
            f"the picture is too large: {width} × {height} is {height * width / 1e6:,.0f} megapixels, "
            f"and the limit is {MAX_PIXELS // 10**6}"
        )
    if channels > MAX_CHANNELS:
        raise Refusal(f"the picture has {channels} channels, and the limit is {MAX_CHANNELS}")
    check_bytes("the picture", height * width * channels * sample_bytes, MAX_PICTURE_BYTES)


def check_bytes(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise Refusal(
            f"{what} is too large: {size / 1e9:,.2f} GB unpacked, and the limit is {limit / 1e9:g} GB"
        )
