"""What every test shares: no screen, nobody's real preferences, seeded properties, the public test files."""

import os
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, and starve the other tests

import pytest
from hypothesis import HealthCheck, settings
from PySide6.QtCore import QStandardPaths

from fase_gui.cli.desktop import locate_fonts

locate_fonts()

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def user_folders(tmp_path_factory, monkeypatch):
    """Give each test empty folders for preferences and application data."""
    home = tmp_path_factory.mktemp("user")
    for kind in ("CONFIG", "DATA"):  # for child processes, and only on Linux
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
    monkeypatch.setattr(
        QStandardPaths,
        "writableLocation",
        lambda kind: str(home / ("config" if "Config" in kind.name else "data")),
    )


@pytest.fixture(scope="session")
def test_data():
    """The folder with kodak/, masks/ and formats/."""
    folder = os.environ.get("FASE_TEST_DATA")
    if not folder:
        pytest.skip("FASE_TEST_DATA does not name the folder of public test files")
    return Path(folder)
