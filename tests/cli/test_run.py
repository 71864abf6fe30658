"""run.py's decisions, with pip and venv replaced. CI runs the real thing."""

import importlib.util
import locale
import site
import stat
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest


@pytest.fixture
def script(tmp_path, monkeypatch):
    tmp_path = tmp_path / "Jürgen Álvarez"
    (tmp_path / "core").mkdir(parents=True)
    (tmp_path / "run.py").write_bytes((Path(__file__).parents[2] / "run.py").read_bytes())
    (tmp_path / "pyproject.toml").write_text("first")
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.steps, module.pip, module.errors = [], lambda: 0, ""

    def create(*_, **__):
        module.steps.append("venv")
        module.SCRIPTS.mkdir()
        module.PYTHON.touch()

    def call(command, **_):
        if "install" not in command:
            return 0
        module.steps.append(command[0] if command[0] == "dnf" else "pip")
        return module.pip()

    monkeypatch.setattr(module.venv, "create", create)
    monkeypatch.setattr(module.subprocess, "call", call)
    monkeypatch.setattr(
        module.subprocess,
        "run",
        lambda command, **_: SimpleNamespace(returncode=call(command), stderr=module.errors),
    )
    return module


def test_it_installs_again_only_when_pyproject_changes(script):
    script.set_up()
    script.set_up()
    assert script.steps == ["venv", "pip"]
    (script.ROOT / "pyproject.toml").write_text("second")
    script.set_up()
    assert script.steps == ["venv", "pip", "pip"]


def test_an_interrupted_install_starts_afresh(script):
    def interrupted():
        (script.VENV / "half a package").mkdir()
        raise KeyboardInterrupt

    script.pip = interrupted
    with pytest.raises(KeyboardInterrupt):
        script.set_up()
    script.pip = lambda: 0
    script.set_up()
    assert script.steps == ["venv", "pip"] * 2
    assert not (script.VENV / "half a package").exists()


def test_the_sources_are_found_under_any_code_page(script, monkeypatch):
    script.set_up()
    folder = script.VENV / "Lib/site-packages"
    folder.mkdir(parents=True)
    (folder / "_editable_impl_fase_lab.pth").write_text(f"{script.ROOT / 'core'}\n", "utf-8")
    script.set_up()
    assert (folder / "_editable_impl_fase_lab.pth").read_bytes().isascii()
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    monkeypatch.setattr(sys, "path", [])
    site.addsitedir(str(folder))
    assert str(script.ROOT / "core") in sys.path


def test_files_that_icloud_hid_are_shown_again(script, monkeypatch):
    folder = script.VENV / "lib/python3.12/site-packages"
    needed = [folder / "_fase_lab.pth", folder / "PySide6/Qt/plugins/platforms/libqcocoa.dylib"]
    needed[1].parent.mkdir(parents=True)
    for path in needed:
        path.touch()
    flags = {}
    with monkeypatch.context() as patch:
        status = SimpleNamespace(st_flags=stat.UF_HIDDEN | stat.UF_NODUMP, st_mode=0)
        patch.setattr(Path, "lstat", lambda _: status)
        patch.setattr(script.os, "chflags", flags.__setitem__, raising=False)
        script.unhide()
    assert [flags[path] for path in needed] == [stat.UF_NODUMP] * 2


@pytest.mark.parametrize(
    ("system", "errors", "advice"),
    [
        ("macosx-13-x86_64", "No matching distribution found for numba<0.63", "numba has no .* Python 3.12"),
        ("win-arm64", "No matching distribution found for numba>=0.61", "x64 build"),
        ("win-amd64", "Retrying (Retry(total=4\nNo matching distribution found for numpy", "network"),
        ("win-amd64", "No space left on device", "(?s)No space left.*cause above"),
    ],
)
def test_a_failed_install_names_its_cause(script, monkeypatch, system, errors, advice):
    script.pip, script.errors = lambda: 1, errors
    monkeypatch.setattr(script.sysconfig, "get_platform", lambda: system)
    monkeypatch.setattr(script, "sys", SimpleNamespace(**vars(sys) | {"version_info": (3, 14)}))
    with pytest.raises(SystemExit, match=advice):
        script.set_up()


@pytest.mark.parametrize("root", [True, False])
def test_missing_libraries_are_installed_by_root_and_named_to_others(script, monkeypatch, root):
    monkeypatch.setattr(script.sys, "platform", "linux")
    monkeypatch.setattr(script.sys.stdin, "isatty", lambda: False)
    monkeypatch.setattr(script.os, "geteuid", lambda: 0 if root else 1000, raising=False)
    monkeypatch.setattr(script.shutil, "which", lambda name: name == "dnf")
    monkeypatch.setattr(script.desktop, "_loads", lambda name: name != "libEGL.so.1")
    script.provide_qt(["inpaint"])
    assert script.steps == []
    if root:
        script.provide_qt(["test"])
        assert script.steps == ["dnf"]
    else:
        with pytest.raises(SystemExit, match="sudo dnf install -y libglvnd-egl"):
            script.provide_qt(["test"])
