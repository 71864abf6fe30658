"""The `fase` command. This file needs only the standard library, since run.py imports it before set-up."""

import io
import sys
import warnings
from collections.abc import Sequence

INTERRUPTED = 130  # what a shell reports for Ctrl-C


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console need not know a file name's script
    if not sys.warnoptions:
        warnings.simplefilter("ignore")  # for good, since pyqtgraph warns at exit under older Qt
    try:
        from fase_gui.cli.commands import run  # slow enough for Ctrl-C to arrive in it

        return run(arguments)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
