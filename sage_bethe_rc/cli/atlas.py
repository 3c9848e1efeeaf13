"""``bethe-rc atlas``: a picture of every solution of a sector."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from importlib import import_module
from pathlib import PurePath

from .._support.limits import checked_jobs
from ..errors import InputError
from ..io.output import replacing
from ..pictures.atlas import chapters_of, check_drawable, most_pictures
from ..spectrum.solved import SolvedSector
from . import options

_WRITERS = {".pdf": "atlas_pdf", ".html": "atlas", ".htm": "atlas"}


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    options.add_selection(parser, takes_sites=False)
    parser.add_argument(
        "--output", metavar="FILE", required=True, help="a name that ends in .pdf or .html"
    )


def run(arguments: Namespace) -> int:
    """Check all that can be checked, then solve and draw."""
    sector, jobs = options.sector_of(arguments), checked_jobs(arguments.jobs)
    module = _WRITERS.get(PurePath(arguments.output).suffix.lower())
    if module is None:
        raise InputError(f"the output must end in .pdf or .html, and {arguments.output!r} does not")
    check_drawable(sector, most_pictures(sector))
    write_atlas = import_module(f"..pictures.{module}", __package__).write_atlas
    with replacing(arguments.output) as file:
        chapters = chapters_of(SolvedSector(sector, jobs), jobs=jobs)
        write_atlas(file, f"Bethe solutions of {sector}", chapters)
    return 0
