"""The `fase` command. This file needs only the standard library, since run.py imports it before set-up."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from fase_gui.files.isolation import start_early

INTERRUPTED = 130  # what a shell reports for Ctrl-C


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # the console may lack a file name's letters
    if not sys.warnoptions:
        warnings.simplefilter("ignore")  # never restored, since pyqtgraph warns at exit under older Qt
    try:
        if any(map(os.path.exists, sys.argv[1:] if arguments is None else arguments)):
            start_early()
        from fase_gui.cli.commands import run  # imported here, since Ctrl-C may arrive meanwhile

        return run(arguments)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
