"""What Qt needs from the system, checked first because Qt aborts the process when it lacks a library.

Only the standard library is used, since run.py imports this before set-up.
"""

import ctypes
import os
import shlex
import shutil
import sys
from pathlib import Path

_INSTALLERS = (
    ("apt-get", "install", "-y", "--no-install-recommends"),
    ("dnf", "install", "-y"),
    ("pacman", "-S", "--needed", "--noconfirm"),
)
# Each library's package for each installer above.
_EVERYWHERE = {
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_PLATFORMS = {
    "wayland": {
        "libwayland-client.so.0": ("libwayland-client0", "libwayland-client", "wayland"),
        "libwayland-cursor.so.0": ("libwayland-cursor0", "libwayland-cursor", "wayland"),
    },
    "xcb": {
        "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
        "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
        "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
        "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
        "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
        "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
        "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
        "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
        **{
            f"libxcb-{part}.so.{version}": (f"libxcb-{part}{version}", "libxcb", "libxcb")
            for part, version in {
                "randr": 0,
                "render": 0,
                "shape": 0,
                "shm": 0,
                "sync": 1,
                "xfixes": 0,
                "xkb": 1,
            }.items()
        },
    },
}


def qt_platform() -> str | None:
    """The platform plugin that Qt will use, or None where there is no display."""
    # The variable lists plugins to try in turn, each with its options: "wayland;xcb", "vnc:port=5901".
    chosen = [entry.split(":")[0] for entry in os.environ.get("QT_QPA_PLATFORM", "").split(";") if entry]
    if not chosen and sys.platform in ("win32", "darwin"):
        return "native"
    for name in chosen or ("wayland", "xcb"):
        if name.startswith("wayland"):
            if _has_compositor(asked_for=bool(chosen)):
                return "wayland"
        elif name != "xcb" or chosen == ["xcb"] or os.environ.get("DISPLAY"):
            return name
    return None


def _has_compositor(asked_for: bool) -> bool:
    """Whether Wayland's socket exists. Qt tries its default name only if Wayland is expected."""
    if asked_for and "WAYLAND_SOCKET" in os.environ:  # an open connection, handed down by the parent
        return True
    expected = asked_for or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    socket = os.environ.get("WAYLAND_DISPLAY", "wayland-0" if expected else "")
    return bool(socket) and Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket).exists()


def locate_fonts() -> None:
    """On Windows, Qt's offscreen platform finds no system font unless it is told the folder."""
    if sys.platform == "win32":
        os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))


def x_server_answers() -> bool:
    """Whether DISPLAY leads anywhere. It is often left over from an ended remote login."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: an X server resets when its last client leaves, and would refuse Qt.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


def missing_libraries(platform: str) -> list[str]:
    if not sys.platform.startswith("linux"):
        return []
    return [name for name in _EVERYWHERE | _PLATFORMS.get(platform, {}) if not _loads(name)]


def install_command(libraries: list[str]) -> list[str] | None:
    """The command with which root installs these libraries, if this system's installer is known."""
    packages = _EVERYWHERE | _PLATFORMS["wayland"] | _PLATFORMS["xcb"]
    for column, installer in enumerate(_INSTALLERS):
        if shutil.which(installer[0]):
            return [*installer, *sorted({packages[name][column] for name in libraries})]
    return None


def advice(libraries: list[str]) -> str:
    command = install_command(libraries)
    if command is None:
        return f"Qt needs system libraries that are missing. Install the packages of: {' '.join(libraries)}"
    return f"Qt needs system libraries that are missing. Install them with: sudo {shlex.join(command)}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
