"""The group of commands. Here any failure becomes one line and an exit code."""

import difflib
import os
from collections.abc import Sequence

import click

from fase_gui.cli.animate import animate
from fase_gui.cli.app import app
from fase_gui.cli.compare import compare
from fase_gui.cli.console import say, say_failure
from fase_gui.cli.evaluate import evaluate
from fase_gui.cli.inpaint import inpaint


class _CommandGroup(click.Group):
    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """Find the command. A first word that names none is a file for the app to open."""
        if "" in args:  # as a path, an unset shell variable would mean the current folder
            raise click.UsageError("One of the arguments is empty.")
        word = args[0]
        if word in self.commands:
            return super().resolve_command(ctx, args)
        near = difflib.get_close_matches(word, [*self.commands, "--help", "--version"], 1, 0.7)
        if near and not os.path.lexists(word):
            raise click.UsageError(f"There is no file or command {word!r}. Did you mean 'fase {near[0]}'?")
        return "", app, args


@click.group(
    "fase",
    cls=_CommandGroup,
    commands=[inpaint, animate, compare, evaluate],
    invoke_without_command=True,
    subcommand_metavar="[FILE | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="fase-lab", message="FaSE Lab %(version)s")
@click.pass_context
def _fase(context: click.Context) -> None:
    """Fill in lost parts of pictures by Fast Selective Extrapolation.

    Without a command, open the app: on FILE if one is given, which is a picture, an experiment or a lesson.
    """
    if context.invoked_subcommand is None:
        context.invoke(app, file=None)


def run(arguments: Sequence[str] | None) -> int:
    try:
        return int(_fase.main(arguments, "fase", standalone_mode=False) or 0)
    except click.Abort as abort:  # click raises this for an EOFError too, which a truncated file can cause
        if not isinstance(abort.__cause__, EOFError):
            raise KeyboardInterrupt from None
        say_failure(abort.__cause__)
        return 1
    except click.ClickException as error:
        say(f"Error: {error.format_message()}")
        return error.exit_code
    except Exception as error:
        say_failure(error)
        return 1
