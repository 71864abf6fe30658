"""`fase [FILE]`: starts the app, after checking for what would make Qt abort."""

import signal

import click

from fase_gui.cli import desktop
from fase_gui.files.pictures.reading import check_readable
from fase_gui.files.samples import PREFIX, open_picture
from fase_gui.files.shell import command_line, program


@click.command(hidden=True)
@click.argument("file", required=False)
def app(file: str | None) -> None:
    """Open the app on a picture or a saved experiment."""
    if file and file.startswith(PREFIX):
        open_picture(file)
    elif file:
        check_readable(file)
    platform = desktop.qt_platform()
    if platform is None:
        raise _no_display(file)
    require_qt(platform)
    if platform == "xcb" and not desktop.x_server_answers():
        raise _no_display(file)

    from fase_gui.views.app import run_app

    # Qt's loop would swallow KeyboardInterrupt. Autosave and atomic writes make stopping at once safe.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    raise click.exceptions.Exit(run_app(file))


def require_qt(platform: str) -> None:
    """Check Qt's system libraries before importing it. Commands without a window pass "offscreen"."""
    if missing := desktop.missing_libraries(platform):
        raise click.ClickException(desktop.advice(missing))
    if platform == "offscreen":
        desktop.locate_fonts()


def _no_display(file: str | None) -> click.ClickException:
    picture = file if file and not file.lower().endswith(".fase") else f"{PREFIX}coffee"
    picture = f"./{picture}" if picture.startswith("-") else picture
    words = [program(), "inpaint", picture, "--pattern", "strokes", "-o", "filled.png"]
    return click.ClickException(
        f"There is no display to open the window on. This works without one: {command_line(words)}"
    )
