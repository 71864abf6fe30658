"""The presets against OpenCV and scikit-image: accuracy, speed, the paper's Table II, and the chart."""

import csv
from collections import defaultdict

import cv2
import numpy as np
from common import DOCS, PATTERNS, case, data, filler, measure, processor, publish, table
from skimage.restoration import inpaint_biharmonic

import fase
from fase.measures import psnr

#: `heal` does not aim for PSNR, and has a benchmark of its own.
PRESETS = {name: settings for name, settings in fase.PRESETS.items() if not settings.patches}
TIMED = ("blocks", "strokes")
#: FSR best takes most of a minute, so it is timed on these. Its time depends on the picture's texture.
SLOW_PICTURES = (1, 2)
COLOUR_PICTURES = range(4, 25, 4)
TITLES = {
    "telea": "OpenCV Telea",
    "navier-stokes": "OpenCV Navier-Stokes",
    "biharmonic": "scikit-image biharmonic",
    "fsr-fast": "OpenCV FSR fast",
    "fsr-best": "OpenCV FSR best",
}


def _fsr(mode):
    def fill(image, mask):
        # OpenCV expects blue first, and 0 for lost.
        source = np.ascontiguousarray(image[..., ::-1]) if image.ndim == 3 else image.copy()
        result = np.zeros_like(source)
        cv2.xphoto.inpaint(source, (~mask).astype(np.uint8) * 255, result, mode)
        return result[..., ::-1] if image.ndim == 3 else result

    return fill


PEERS = {
    "telea": lambda image, mask: cv2.inpaint(image, mask.view(np.uint8), 5, cv2.INPAINT_TELEA),
    "navier-stokes": lambda image, mask: cv2.inpaint(image, mask.view(np.uint8), 5, cv2.INPAINT_NS),
    "biharmonic": lambda image, mask: np.rint(255 * inpaint_biharmonic(image, mask)),
    "fsr-fast": _fsr(cv2.xphoto.INPAINT_FSR_FAST),
    "fsr-best": _fsr(cv2.xphoto.INPAINT_FSR_BEST),
}
cv2.setNumThreads(1)


def recorded():
    """The peers' PSNR for each picture, by (method, pattern)."""
    scores = defaultdict(list)
    with data("peers.csv").open(newline="") as file:
        for row in sorted(csv.DictReader(file), key=lambda row: row["picture"]):
            scores[row["method"], row["pattern"]].append(float(row["psnr"]))
    return {key: np.array(values) for key, values in scores.items()}


def presets():
    scores, seconds = recorded(), {}
    for name, settings in PRESETS.items():
        for pattern in (*PATTERNS, "scatter") if name != "best" else PATTERNS:
            scores[name, pattern], seconds[name, pattern] = measure(filler(settings), pattern)
    _accuracy(scores)
    _table_two(scores["paper", "blocks"].mean(), seconds["paper", "blocks"].mean())
    times = _speed()
    _chart({name: (times[name, "blocks"], scores[name, "blocks"].mean()) for name in (*PEERS, *PRESETS)})


def _title(name):
    return TITLES.get(name, f"`{name}`")


def _accuracy(scores):
    better = {p: max(scores["fsr-fast", p], scores["fsr-best", p], key=np.mean) for p in PATTERNS}
    rows = []
    for name in (*PEERS, *PRESETS):
        cells = [
            f"{scores[name, p].mean():.2f}" if (name, p) in scores else "" for p in (*PATTERNS, "scatter")
        ]
        leads = np.array([scores[name, p] - better[p] for p in PATTERNS])
        means = leads.mean(), leads[:, 1::2].mean(), leads.mean(axis=1).min()
        rows.append([_title(name), *cells, *(f"{lead:+.2f}".replace("-", "−") for lead in means)])
    header = ["PSNR (dB)", *PATTERNS, "scatter", "Lead", "on even pictures", "on the worst pattern"]
    publish("accuracy", table(header, rows))


def _speed():
    fills = PEERS | {name: filler(settings) for name, settings in PRESETS.items()}
    times = {}
    for pattern in TIMED:
        for name, fill in fills.items():
            repeats = 1 if name.startswith("fsr") else 3
            times[name, pattern] = np.median(
                [measure(fill, pattern, SLOW_PICTURES)[1].mean() for _ in range(repeats)]
            )
    rows = []
    for name in fills:
        peers = ("fsr-fast", "fsr-best") if name in PRESETS else ()
        ratios = [" / ".join(f"{times[peer, p] / times[name, p]:,.0f} ×" for p in TIMED) for peer in peers]
        rows.append([_title(name), *(f"{times[name, p]:.3f}" for p in TIMED), *(ratios or ["", ""])])
    text = table(["Seconds a picture", *TIMED, "Against FSR fast", "Against FSR best"], rows)
    publish("speed", f"{text}\nProcessor: {processor()}. OpenCV {cv2.__version__}.\n")
    return times


def _table_two(quality, seconds):
    published = {"TV": (22.40, 540), "SFG": (23.63, 15290), "SDI": (21.60, 0.3), "FaSE": (23.82, 380)}
    rows = [[f"{name}, as published", f"{db:.2f}", f"{ms:,}"] for name, (db, ms) in published.items()]
    rows.append(["`paper`, here", f"{quality:.2f}", f"{seconds / 126 * 1000:.2f}"])
    publish("paper", table(["Method", "PSNR (dB)", "Milliseconds a block"], rows))


def _chart(points):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 3.8), dpi=130, layout="constrained")
    axes = figure.subplots()
    for name, (seconds, quality) in points.items():
        colour = "#1668c1" if name in PRESETS else "#667085"
        axes.plot(seconds, quality, "o", color=colour, markersize=8)
        side = -1 if name == "fsr-best" else 1
        axes.annotate(
            TITLES.get(name, f"FaSE Lab {name}"),
            (seconds, quality),
            xytext=(8 * side, {"telea": 4, "navier-stokes": -4, "balanced": -3}.get(name, 0)),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            color=colour,
        )
    axes.set(xscale="log", xlabel="Seconds a picture, on one thread", ylabel="PSNR in the loss (dB)")
    axes.set_title("126 lost blocks of 16 × 16 in the Kodak pictures", loc="left")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(0.06, 0.1)
    axes.grid(color="#e4e7ec")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "benchmark.png", metadata={"Software": None})


def kinds_of_picture():
    """The lead over FSR fast in colour, and the PSNR at other depths."""
    fsr = recorded()
    grey = np.mean([fsr["fsr-fast", p][np.array(COLOUR_PICTURES) - 1] for p in PATTERNS])
    colour = np.mean([measure(PEERS["fsr-fast"], p, COLOUR_PICTURES, "RGB")[0] for p in PATTERNS])
    depths = [(np.uint8, 1), (np.uint16, 257), (np.float32, 1e-9), (np.float64, 1e9)]
    rows = []
    for name in "fast", "balanced", "best":
        fill = filler(fase.PRESETS[name])
        leads = [np.mean([_at_depth(fill, p, *depth) for p in PATTERNS]) - grey for depth in depths]
        leads.append(np.mean([measure(fill, p, COLOUR_PICTURES, "RGB")[0] for p in PATTERNS]) - colour)
        rows.append([_title(name), *(f"{lead:+.2f}" for lead in leads)])
    header = ["Lead over FSR fast (dB)", "8 bits", "16 bits", "float32 × 10⁻⁹", "float64 × 10⁹", "Colour"]
    publish("kinds", table(header, rows))


def _at_depth(fill, pattern, dtype, scale):
    scores = []
    for number in COLOUR_PICTURES:
        truth, damaged, mask = case(number, pattern)
        result = fill((damaged * float(scale)).astype(dtype), mask)[mask] / scale
        scores.append(psnr(np.rint(np.clip(result, 0, 255)), truth[mask], 255))
    return np.mean(scores)
