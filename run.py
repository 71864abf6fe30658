"""Set up FaSE Lab in .venv and run it. Needs only Python 3.11 or newer.

python run.py              the app
python run.py test [...]   the tests; further arguments go to pytest
python run.py ...          anything else goes to the `fase` command; try --help
"""

import hashlib
import importlib.util
import os
import platform
import re
import shlex
import shutil
import stat
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("FaSE Lab needs Python 3.11 or newer, and this is " + sys.version.split()[0])

from fase_gui.cli import INTERRUPTED, desktop

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
STAMP = VENV / "fase-lab-installed"
SOURCES = (ROOT / "core", ROOT, ROOT / "resources")
UNFINISHED = "unfinished"
SAFE_PYTHON = "3.12"  # every library has wheels for it, on the most systems
# Building one of these takes compilers that a laptop lacks, and fails with pages that name no cause.
ONLY_WHEELS = "numpy,scipy,numba,llvmlite,pillow,imagecodecs,matplotlib,contourpy,kiwisolver"
SHARED_AMONG_CORES = ["--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal"]


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def set_up() -> None:
    """Install, unless that was completed for this pyproject.toml in this place."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    found = STAMP.read_text() if STAMP.exists() else None
    make_sources_importable()  # first, since a .pth file that cannot be decoded stops pip too
    if found == wanted and PYTHON.exists():
        return
    say("Setting up FaSE Lab in .venv. The first time, this takes a minute or two.")
    # An interrupted pip can leave half a package that it then takes for a whole one.
    afresh = found == UNFINISHED or not PYTHON.exists()
    VENV.mkdir(exist_ok=True)
    STAMP.write_text(UNFINISHED)
    if afresh or subprocess.call([PYTHON, "-c", "import pip"], stderr=subprocess.DEVNULL):
        make_environment()
    install()
    make_sources_importable()
    STAMP.write_text(wanted)


def install() -> None:
    options = ["--disable-pip-version-check", "--quiet", "--prefer-binary", f"--only-binary={ONLY_WHEELS}"]
    command = [str(PYTHON), "-m", "pip", "install", *options, "-e", ".[test]"]
    pip = subprocess.run(
        command, cwd=ROOT, stdout=sys.stderr, stderr=subprocess.PIPE, text=True, errors="replace"
    )
    if pip.returncode:
        sys.exit(f"{pip.stderr}\nThe installation failed. {explain_failure(pip.stderr)}")


def explain_failure(errors: str) -> str:
    """The cause of pip's errors, and what to do about it."""
    if re.search(r"Retrying \(|ConnectionError|ProxyError|SSLError|timed out", errors):
        return "pip cannot reach its package index. Check the network or proxy, and run this again."
    lacking = re.search(r"No matching distribution found for ([\w.-]+)|ResolutionImpossible", errors)
    if not lacking:
        return "pip gives the cause above. Run this again to retry."
    system, version = sysconfig.get_platform(), "{}.{}".format(*sys.version_info)
    cause = f"{lacking[1] or 'A library'} has no ready-made package for Python {version} on {system}."
    if sys.maxsize < 2**32:
        return f"{cause} Run this with a 64-bit Python {SAFE_PYTHON}."
    if system == "win-arm64":
        return f"{cause} Run this with the x64 build of Python {SAFE_PYTHON}, which Windows on ARM runs too."
    if system.startswith("linux") and platform.libc_ver()[0] != "glibc":
        return f"{cause} It needs a Linux with glibc, such as Debian, Ubuntu or Fedora."
    if version != SAFE_PYTHON or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return f"{cause} Run this with the standard build of Python {SAFE_PYTHON}."
    return f"{cause} This system is too old or not supported; docs/install.md lists those that are."


def site_packages() -> list[Path]:
    return [*VENV.glob("Lib/site-packages"), *VENV.glob("lib/python*/site-packages")]


def make_sources_importable() -> None:
    """Rewrite the absolute paths in the editable install's .pth file as relative ones, which are ASCII.

    pip writes UTF-8, but Python 3.11 reads the locale's code page, and so misses C:\\Users\\Jürgen.
    """
    for folder in site_packages():
        lines = "".join(f"{os.path.relpath(source, folder)}\n" for source in SOURCES).encode("ascii")
        for path in folder.glob("*fase_lab*.pth"):
            if path.read_bytes() != lines:
                path.write_bytes(lines)


def unhide() -> None:
    """Clear the flag that iCloud sets on everything in .venv. Python and Qt skip files that have it."""
    if not (chflags := getattr(os, "chflags", None)):
        return
    for folder in site_packages():
        for path in (*folder.glob("*.pth"), *folder.glob("PySide6/Qt/plugins/**/*")):
            if (flags := getattr(path.lstat(), "st_flags", 0)) & stat.UF_HIDDEN:
                chflags(path, flags & ~stat.UF_HIDDEN)


def make_environment() -> None:
    # The stamp stays, so that an interruption here is noticed too.
    for path in set(VENV.iterdir()) - {STAMP}:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    if importlib.util.find_spec("ensurepip") is None:  # Debian and Ubuntu ship it apart
        package = f"python3.{sys.version_info.minor}-venv"
        if not (shutil.which("apt-get") and offer(["apt-get", "install", "-y", package])):
            sys.exit(f"This Python cannot make a virtual environment. Install the package {package}.")
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")


def offer(command: list[str]) -> bool:
    """Install system packages: at once as root, else if the user agrees. Says whether that worked."""
    prefix = []
    if sys.platform == "win32" or os.geteuid() != 0:
        if not (sys.stdin.isatty() and shutil.which("sudo")):
            return False
        say(f"FaSE Lab needs some system packages: sudo {shlex.join(command)}")
        if input("Install them now? [Y/n] ").strip().lower() not in ("", "y", "yes"):
            return False
        prefix = ["sudo"]
    say(f"Running {shlex.join(prefix + command)}")
    if command[0] == "apt-get":
        subprocess.call([*prefix, "apt-get", "update", "-qq"], stdout=sys.stderr)
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    return subprocess.call(prefix + command, stdout=sys.stderr, env=environment) == 0


def provide_qt(arguments: list[str]) -> None:
    """Offer the system libraries that Qt lacks, if these arguments will load it."""
    first = arguments[0] if arguments else ""
    if first in ("inpaint", "evaluate") or first.startswith("-"):
        return
    plugin = "offscreen" if first in ("test", "animate", "compare") else desktop.qt_platform()
    if plugin and (missing := desktop.missing_libraries(plugin)):
        command = desktop.install_command(missing)
        if not (command and offer(command)):
            sys.exit(desktop.advice(missing))


def main(arguments: list[str]) -> int:
    set_up()
    unhide()
    provide_qt(arguments)
    if arguments[:1] == ["test"]:
        if data := os.environ.get("FASE_TEST_DATA"):
            os.environ["FASE_TEST_DATA"] = str(Path(data).resolve())
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *(arguments[1:] or SHARED_AMONG_CORES)]
    else:
        command = [str(SCRIPTS / "fase"), *arguments]
    if os.name != "nt":  # there, exec would return to the prompt at once
        os.execv(command[0], command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (KeyboardInterrupt, EOFError):
        say("Interrupted. Run this again to go on.")
        sys.exit(INTERRUPTED)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot set up FaSE Lab in {VENV}: {error}")
