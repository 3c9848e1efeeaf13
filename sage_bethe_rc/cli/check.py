"""``bethe-rc check``: the rules and the paper's side claims, on every solution."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace

from ..conjecture.report import check_conjecture
from ..model import features
from . import options
from .terminal import writer


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    options.add_selection(parser)
    parser.add_argument(
        "--format",
        choices=["table", "json"],
        default="table",
        help="a summary on one screen (the default), or everything, with each counterexample",
    )
    parser.add_argument(
        "--by-configuration", action="store_true", help="add a line for each configuration"
    )
    parser.add_argument("--catalogue", metavar="DIRECTORY", help="read the solutions from here")
    options.add_chain(parser)
    options.add_certify_and_output(parser)


def run(arguments: Namespace) -> int:
    """Write the report; a counterexample is a result, not a failure."""
    sector = options.sector_of(arguments)
    features.RULES.require(sector.chain, "checking the rigging rules")
    with writer(arguments.output) as write:
        report = check_conjecture(
            sector.chain,
            arguments.certify,
            arguments.jobs,
            arguments.catalogue,
            configuration=options.for_rank(arguments.configuration, arguments),
            shape=sector.shape,
        )
        if arguments.format == "json":
            write(json.dumps(report.as_dict()) + "\n")
        else:
            write(f"{report.table()}\n\n" * arguments.by_configuration + f"{report!r}\n")
    return 0
