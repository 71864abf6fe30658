"""run.py's decisions, with pip and venv replaced. CI runs the real thing."""

import importlib.util
from pathlib import Path

import pytest


@pytest.fixture
def script(tmp_path, monkeypatch):
    (tmp_path / "run.py").write_bytes((Path(__file__).parents[2] / "run.py").read_bytes())
    (tmp_path / "pyproject.toml").write_text("first")
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.steps, module.pip = [], lambda: 0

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
