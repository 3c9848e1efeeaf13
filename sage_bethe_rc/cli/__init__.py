r"""
The command ``bethe-rc``

Each command is a module with ``add_arguments`` and ``run``, imported only when it is used.

EXAMPLES::

    sage: from sage_bethe_rc import run_command
    sage: run_command(["state", "2", "--ground", "--format", "csv"])
    length,magnons,word,roots,quantum_numbers,configuration,kirillov-sakamoto,local,kkr,undecided,energy,momentum,singular,certified
    2,1,12,[0+0i],[0],[1],[1:0],[1:0],[1:0],,-2,1,false,false
    0
"""

from __future__ import annotations

import argparse
import gc
import os
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from .. import __version__
from .._support.progress import showing
from ..errors import ComputationError, InputError, MissingDependencyError, RuleError, printable
from ..model.features import SPIN_HALF_ONLY
from . import terminal
from .terminal import say

COMMANDS = {
    "solve": "find every solution of a chain, or of one sector",
    "state": "find one solution, from its word, its path or its riggings",
    "identify": "name the solutions in a file of roots",
    "check": "test the rigging rules against the KKR bijection",
    "atlas": "draw every solution, as PDF or HTML",
    "catalogue": "write every solution of a long chain as Parquet, resumably",
}

_CHAIN_FLAGS = ("--spin", "--su", "--shape", "--sites", "--inhomogeneities", "--twist", "--weight")
_NEGATIVE = re.compile(r"-([\d.(πIij]|pi|sqrt)")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(argv: Sequence[str] | None = None) -> int:
    r"""
    Run a command line and return its exit status.

    EXAMPLES::

        sage: from sage_bethe_rc import run_command
        sage: run_command(["solve", "4", "--magnons", "3"])
        bethe-rc: the number of magnons on 4 sites must be between 0 and 2, not 3
        2
    """
    if argv is None:
        _prepare_process()
    try:
        arguments = _parse(list(sys.argv[1:] if argv is None else argv))
        with showing(terminal.progress_bar, terminal.refresh if sys.stderr.isatty() else None):
            status: int = arguments.run(arguments)
        terminal.remark("")
        return status
    except terminal.ReaderLeftError:
        return 0
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except (InputError, MissingDependencyError) as error:
        return _fail(error, 2)
    except (ComputationError, RuleError) as error:
        return _fail(error, 1)
    except MemoryError:
        return _fail("out of memory", 1)
    except OSError as error:
        cause = error.strerror or error
        return _fail(f"{error.filename}: {cause}" if error.filename else cause, 1)


def _prepare_process() -> None:
    """Make the settings that only a process of our own may have."""
    terminal.stand_in_for_closed_streams()
    # The workers use every core; idle threads of numpy's would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Hardly any garbage has cycles, so looking for them often is time lost.
    gc.set_threshold(100_000)
    warnings.formatwarning = _one_line
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def _one_line(message: Warning | str, *where: object, **source: object) -> str:
    return f"bethe-rc: warning: {printable(str(message))}\n"


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="bethe-rc",
        description="Solutions of the Bethe equations of the periodic Heisenberg chain, of any "
        "spin and rank, with inhomogeneities and a twist, and their rigged configurations.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(
            name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}."
        )
        if argv[:1] == [name]:
            # Not at the top: it loads numpy, which must come after the settings of the process.
            from .options import add_jobs, refuse_other_models

            refuse_other_models(argv)
            module = import_module(f".{name}", __name__)
            module.add_arguments(command)
            add_jobs(command)
            command.set_defaults(run=module.run)
    arguments, unknown = parser.parse_known_args(_with_negatives_attached(argv))
    if flags := [flag for word in unknown if (flag := word.split("=")[0]) in _CHAIN_FLAGS]:
        raise InputError(f"{argv[0]} {SPIN_HALF_ONLY}, and takes no {flags[0]}")
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    return arguments


def _with_negatives_attached(argv: list[str]) -> list[str]:
    """Write ``--twist -pi/3`` with a ``=``, or argparse would take the value for a flag."""
    words: list[str] = []
    for word in argv:
        if words and re.fullmatch(r"--[\w-]+", words[-1]) and _NEGATIVE.match(word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _fail(message: object, status: int) -> int:
    say(message)
    return status
