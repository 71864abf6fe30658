"""An area's iterations as a CSV file."""

from pathlib import Path

from fase_gui.files.csv_files import write_csv
from fase_gui.model.inspected_area import AreaRecord


def write_trace(area: AreaRecord, path: Path) -> None:
    """Write a CSV row for each iteration that selected a function.

    Row 0 holds the model's starting level in place of a coefficient, so the file rebuilds the model.
    Where the model starts from a patch, that row also names the patch's place.
    """
    detail, patch = area.detail, area.patch_window
    channels = len(detail.mean)
    endings = [f"_{channel + 1}" for channel in range(channels)] if channels > 1 else [""]
    parts = [f"{part}{ending}" for ending in endings for part in ("real", "imaginary")]
    functions = [
        ("", "start" + ("" if patch is None else f" with the patch at row {patch.top}, column {patch.left}")),
        *((k, detail.dictionary.describe(k)) for k in detail.indices.tolist()),
    ]
    coefficients = [detail.mean.tolist(), *detail.coefficients.tolist()]
    columns = zip(functions, coefficients, detail.energy().tolist(), area.psnr.tolist(), strict=False)
    rows = (
        [iteration, *function, *(part for c in coefficient for part in (c.real, c.imag)), energy, psnr]
        for iteration, (function, coefficient, energy, psnr) in enumerate(columns)
    )
    write_csv(path, ["iteration", "index", "function", *parts, "residual_energy", "psnr_db"], rows)
