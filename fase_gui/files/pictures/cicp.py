"""Colour spaces given by the code points of ITU-T H.273 (CICP), as AVIF, HEIC and PNG give them.

An ICC profile made from the code points serves both the screen and the formats that lack them.
"""

import struct
from functools import cache

import numpy as np

from fase_gui.files.pictures.picture import Cicp, Pixels

SRGB = (1, 13, 6)
UNSPECIFIED = 2

_D65, _D50 = (0.3127, 0.3290), np.array([0.9642, 1.0, 0.8249])
_SMPTE_170 = "BT.601", (0.630, 0.340), (0.310, 0.595), (0.155, 0.070), _D65
_P3 = (0.680, 0.320), (0.265, 0.690), (0.150, 0.060)
# The name, and the chromaticities of red, green, blue and white.
_PRIMARIES = {
    1: ("BT.709", (0.640, 0.330), (0.300, 0.600), (0.150, 0.060), _D65),
    4: ("BT.470 M", (0.67, 0.33), (0.21, 0.71), (0.14, 0.08), (0.310, 0.316)),
    5: ("BT.470 BG", (0.64, 0.33), (0.29, 0.60), (0.15, 0.06), _D65),
    6: _SMPTE_170,
    7: _SMPTE_170,
    9: ("Rec. 2020", (0.708, 0.292), (0.170, 0.797), (0.131, 0.046), _D65),
    11: ("DCI-P3", *_P3, (0.314, 0.351)),
    12: ("Display P3", *_P3, _D65),
}
_GAMMAS = {4: 2.2, 5: 2.8, 8: 1.0, 17: 2.6}
_LIKE_SRGB = (1, UNSPECIFIED, 6, 7, 13, 14, 15)  # browsers show video's curves as sRGB's
_PQ, _HLG = 16, 18
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])


def notable_cicp(primaries: int, transfer: int, matrix: int) -> Cicp | None:
    """The code points, or None where they mean sRGB or nothing."""
    plain = primaries in (SRGB[0], UNSPECIFIED) and transfer in (SRGB[1], UNSPECIFIED)
    return None if plain else (primaries, transfer, matrix)


def is_hdr(cicp: Cicp) -> bool:
    return cicp[1] in (_PQ, _HLG)


@cache
def profile_for(cicp: Cicp) -> bytes:
    """An RGB profile of ICC version 2, or nothing for unknown code points. It compresses HDR highlights."""
    primaries, curve = _PRIMARIES.get(1 if cicp[0] == UNSPECIFIED else cicp[0]), _linear_light(cicp[1])
    if primaries is None or curve is None:
        return b""
    xyz = np.array([(x / y, 1, (1 - x - y) / y) for x, y in primaries[1:]]).T
    colours, white = xyz[:, :3], xyz[:, 3]
    adapt = np.linalg.solve(_BRADFORD, np.diag(_BRADFORD @ _D50 / (_BRADFORD @ white)) @ _BRADFORD)
    matrix = adapt @ (colours * np.linalg.solve(colours, white))

    def fixed(values: Pixels) -> bytes:
        return bytes(np.rint(values * 65536).astype(">i4").tobytes())

    name = f"{primaries[0]}, transfer {cicp[1]}\0".encode()
    table = b"curv\0\0\0\0" + len(curve).to_bytes(4) + np.rint(curve * 65535).astype(">u2").tobytes()
    tags = {
        b"desc": b"desc\0\0\0\0" + len(name).to_bytes(4) + name + bytes(78),
        b"cprt": b"text\0\0\0\0CC0\0",
    }
    tags[b"wtpt"] = b"XYZ \0\0\0\0" + fixed(_D50)
    for letter, column in zip((b"r", b"g", b"b"), matrix.T, strict=True):
        tags |= {letter + b"XYZ": b"XYZ \0\0\0\0" + fixed(column), letter + b"TRC": table}
    start, index, body = 132 + 12 * len(tags), b"", b""
    for signature, content in tags.items():
        index += struct.pack(">4sII", signature, start + len(body), len(content))
        body += content + bytes(-len(content) % 4)
    header = struct.pack(
        ">I4xI12s6H4s28x", start + len(body), 0x02100000, b"mntrRGB XYZ ", 2000, 1, 1, 0, 0, 0, b"acsp"
    )
    return (header + fixed(_D50)).ljust(128, b"\0") + len(tags).to_bytes(4) + index + body


def _linear_light(transfer: int) -> Pixels | None:
    """For 1,024 signal values from black to the largest: the light, from 0 to 1."""
    signal = np.linspace(0, 1, 1024)
    if transfer in _GAMMAS:
        return signal ** _GAMMAS[transfer]
    if transfer in _LIKE_SRGB:
        return np.where(signal <= 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)
    if transfer == _PQ:  # ITU-R BT.2100
        power = signal ** (32 / 2523)
        nits = 10_000 * (np.maximum(power - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * power)) ** (
            8192 / 1305
        )
    elif transfer == _HLG:
        bright = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
        nits = 1000 * np.where(signal <= 0.5, signal**2 / 3, bright) ** 1.2
    else:
        return None
    light = nits / 203  # BT.2408's reference white. From half of it, highlights roll off towards 1.
    return np.where(light <= 0.5, light, 1 - 0.25 / np.maximum(light, 0.5))
