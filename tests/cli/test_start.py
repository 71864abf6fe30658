"""Starting the app, and saying why that cannot be done."""

import shlex
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import pytest

from fase_gui.cli import app, desktop

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display or a library")


def test_the_version(run):
    assert run("--version") == (0, [f"FaSE Lab {version('fase-lab')}"], [])


@pytest.mark.parametrize("file", [None, "photo.png", "sample:camera"])
def test_a_file_or_nothing_starts_the_app(run, photo, monkeypatch, file):
    opened = []
    window = SimpleNamespace(run_app=lambda path: opened.append(path) or 7)
    monkeypatch.setitem(sys.modules, "fase_gui.views.app", window)
    monkeypatch.setattr(app.signal, "signal", lambda *_: None)
    assert run(file or "").code == 7
    assert opened == [file]


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("inpiant", "fase inpaint"),
        ("help", "fase --help"),
        ("gone.png", "Cannot read gone.png"),
        ("sample:tea", "no sample"),
    ],
)
def test_a_word_that_is_neither_file_nor_command(run, word, cause):
    code, _, [line] = run(word)
    assert code != 0
    assert cause in line


@linux
def test_without_a_display_a_line_is_given_that_works(run, photo, monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    code, _, [line] = run(Path("photo.png").rename("it's $here.png"))
    assert code == 1
    assert "no display" in line
    words = shlex.split(line.partition("without one: ")[2])
    assert run(*map(Path, words[words.index("inpaint") :])).code == 0
    assert Path("filled.png").exists()


@linux
@pytest.mark.parametrize(
    ("installer", "advice"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libxcb-cursor0"),
        ("dnf", "sudo dnf install -y xcb-util-cursor"),
        (None, "libxcb-cursor.so.0"),
    ],
)
def test_a_missing_library_names_its_package(run, monkeypatch, installer, advice):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(desktop, "_loads", lambda name: name != "libxcb-cursor.so.0")
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == installer)
    code, _, [line] = run("")
    assert code == 1
    assert line.endswith(advice)


@linux
@pytest.mark.parametrize(
    ("variables", "platform"),
    [
        ("WAYLAND_DISPLAY=wayland-0 DISPLAY=:0", "wayland"),
        ("WAYLAND_DISPLAY=gone DISPLAY=:0", "xcb"),
        ("XDG_SESSION_TYPE=wayland", "wayland"),
        ("", None),
        ("QT_QPA_PLATFORM=wayland-egl", "wayland"),
        ("QT_QPA_PLATFORM=wayland;xcb DISPLAY=:0", "wayland"),
        ("QT_QPA_PLATFORM=wayland;xcb WAYLAND_DISPLAY=gone DISPLAY=:0", "xcb"),
        ("QT_QPA_PLATFORM=xcb;wayland", "wayland"),
        ("QT_QPA_PLATFORM=wayland WAYLAND_DISPLAY=gone", None),
        ("QT_QPA_PLATFORM=wayland WAYLAND_DISPLAY=gone WAYLAND_SOCKET=3", "wayland"),
        ("QT_QPA_PLATFORM=vnc:port=5901", "vnc"),
    ],
)
def test_the_platform_is_the_first_that_has_a_display(tmp_path, monkeypatch, variables, platform):
    (tmp_path / "wayland-0").touch()
    environment = dict(pair.split("=", 1) for pair in variables.split())
    monkeypatch.setattr(
        desktop, "os", SimpleNamespace(environ={"XDG_RUNTIME_DIR": str(tmp_path), **environment})
    )
    assert desktop.qt_platform() == platform


def test_the_commands_do_not_load_qt():
    code = "import sys, fase_gui.cli.commands; sys.exit('PySide6' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code]) == 0
