"""Formatting numbers, durations and sizes for display."""

import math

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with a true minus sign."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    significand, _, power = f"{value:.{digits - 1}e}".partition("e")
    exponent = int(power)
    if -4 < exponent < 6:
        return f"{value:,.{max(digits - 1 - exponent, 0)}f}".replace("-", "−")
    return f"{significand}×{power_of_ten(exponent)}".replace("-", "−")


def complex_number(value: complex) -> str:
    """A part too small to show beside the other is left out."""
    real, imaginary = (part if abs(part) > 5e-4 * abs(value) else 0 for part in (value.real, value.imag))
    if not imaginary:
        return number(real)
    if not real:
        return f"{number(imaginary)}j"
    return f"{number(real)} {'+' if imaginary > 0 else '−'} {number(abs(imaginary))}j"


def duration(seconds: float, digits: int = 3) -> str:
    unit, factor = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{number(seconds * factor, digits)} {unit}"


def rough_duration(seconds: float) -> str:
    """In whole milliseconds or tenths of a second, for a time that was measured only once."""
    return f"{max(1000 * seconds, 1):.0f} ms" if seconds < 0.9995 else f"{seconds:.1f} s"


def in_decibels(psnr: float, decimals: int = 2) -> str:
    return "– dB" if math.isnan(psnr) else "Exact" if psnr == math.inf else f"{psnr:.{decimals}f} dB"


def memory(size: int) -> str:
    power = min((len(str(size)) - 1) // 3, 4)
    return f"{number(size / 1000**power)} {'kMGT'[power - 1]}B" if power else f"{size} bytes"
