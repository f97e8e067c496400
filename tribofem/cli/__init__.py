"""The `tribofem` command. Its exit codes are listed in docs/results.md."""

from __future__ import annotations

import errno
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from cyclopts import App, CycloptsError, Parameter

import tribofem
from tribofem.cli import cases, doctor, export, results, search, solve, verify
from tribofem.cli.terminal import complain, spell_out_symbols
from tribofem.records import RenderError, SolveError
from tribofem.runner.threads import ONE_THREAD

# A command is a function whose docstring is its help, and which returns an exit code or None.
# It imports what is heavy in its body, so that --help stays quick.
COMMANDS: dict[str, Callable[..., int | None]] = {
    "run": solve.run,
    "optimize": search.optimize,
    "list": cases.list_presets,
    "init": cases.init,
    "schema": cases.schema,
    "check": cases.check,
    "mesh": export.mesh,
    "export": export.export,
    "report": results.report,
    "view": results.view,
    "verify": verify.verify,
    "doctor": doctor.doctor,
}

INTERRUPTED = 130


def build_app() -> App:
    app = App(
        name="tribofem",
        help="Finite-element contact and frictional heating in mechanisms.",
        help_format="plaintext",
        version=f"tribofem {tribofem.__version__}",
        default_parameter=Parameter(negative=()),
    )
    for place, (name, command) in enumerate(COMMANDS.items()):
        app.command(command, name=name, sort_key=place)
    return app


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """A batch system stops a job with SIGTERM, which must leave the folder as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before or signal.SIG_DFL)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    spell_out_symbols()
    try:
        command, bound, _ = build_app().parse_args(
            sys.argv[1:] if arguments is None else arguments, exit_on_error=False, print_error=False
        )
        with _termination_as_interrupt():
            return command(*bound.args, **bound.kwargs) or 0
    except CycloptsError as error:
        complain(f"{error}\nSee `tribofem --help`.")
        return 2
    except KeyboardInterrupt as stop:
        complain("Interrupted.", stop)
        return INTERRUPTED
    except tribofem.CaseError as error:
        complain(str(error))
        return 2
    except (SolveError, RenderError) as error:
        complain(str(error))
        return 1
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        complain("The disk is full. Free some space." if full else str(error), error)
        return 1
