r"""
How a chain is put together, move by move

Solutions never meet while the places are real and the phases fall, so any such way leads from
the empty chain to the solution of a word.

- A row comes in from `+\infty`.
- A rectangle cannot. Its rows come in to one far place, the top one first, and are moved apart
  along the imaginary axis until they fuse. Then the rectangle moves to its place. Rows fuse
  rightly only under a small twist.
- Where unequal sites meet, the equations can have further solutions. So they wait apart, and
  meet last.
- Under a very small twist the equations are ill conditioned. So the chain is built under
  another, and then the phases move to their values.

EXAMPLES::

    sage: from sage_bethe_rc import Chain
    sage: from sage_bethe_rc.equations.moves import moves_of
    sage: [move.end.rows[-1] for move in moves_of(Chain(su=3, sites=[(1, 1), (2, 1)]))]
    [Strip(place=0, top=1), Strip(place=3, top=1), Strip(place=3, top=1), Strip(place=3, top=0), Strip(place=0, top=0)]
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, count
from statistics import fmean
from typing import NamedTuple

from ..model.chain import Chain, Site
from ..model.parameters import open_gaps
from ..model.reals import ONE, TURN, ZERO, Real

#: Phases that are nearer than this count as close. On long chains wider gaps do too.
_CLOSE = 1 / 4
#: Less than a turn, and shared out among the differences of the phases while a chain is built.
_BUILDING_TURN = Fraction(11, 2)
#: The most that the first phase lies above the last while rows fuse, times their width. In trials
#: they fused rightly up to 3.
_FUSING_TWIST = Fraction(2)


class Strip(NamedTuple):
    """A row of boxes, as the operator knows it: by the point ``place + i top/2``."""

    place: Real
    top: int


@dataclass(frozen=True)
class Setting:
    """A chain on the way, with its places measured from :func:`centre_of`."""

    rows: tuple[Strip, ...]
    #: Those whose rows have fused.
    rectangles: tuple[Site, ...]
    #: They fall within one turn. Only their differences matter.
    phases: tuple[Real, ...]


@dataclass(frozen=True, eq=False)
class Move:
    """From one setting to the next, where a further row may have come in."""

    start: Setting
    end: Setting
    #: How much of a word the rows at the end stand for.
    letters: int
    #: Whether unequal sites meet at the end.
    closes: bool = False
    #: The least difference of unequal phases, if they have left those of the building.
    least_gap: float | None = None

    @cached_property
    def turns(self) -> bool:
        """Whether the phases move."""
        return self.start.phases != self.end.phases

    @property
    def is_delicate(self) -> bool:
        """Whether the equations may be singular at the end, or so nearly that a wrong point fits."""
        return self.closes or self.turns

    @cached_property
    def resolution(self) -> float:
        """
        By how much the steps must be more accurate than among sites at 0.

        Roots that differ near a far site make only a small change in a polynomial's coefficients.
        In trials, paths jumped with the square in place of the cube, and never with this.
        """
        reach = max(abs(float(row.place)) for row in self.start.rows + self.end.rows)
        return float(max(1, reach / 2) ** 3)


def moves_of(chain: Chain, careful: bool = False) -> tuple[Move, ...]:
    """Return the moves that build a chain; with ``careful``, rows fuse further out."""
    return _moves(chain, careful and chain.has_rectangles)


@lru_cache(maxsize=64)
def _moves(chain: Chain, careful: bool) -> tuple[Move, ...]:
    setting, moves, letters = Setting((), (), _building_phases(chain, careful)), [], 0

    def move_to(end: Setting, closes: bool = False, gap: float | None = None) -> None:
        nonlocal setting
        moves.append(Move(setting, end, letters, closes, gap))
        setting = end

    sites = _waiting(centred_sites(chain))
    for site in sites:
        before, place = setting.rows, site.place
        if site.rows > 1 and before:
            distance = (letters + site.rows * site.columns) * (1 + careful)
            place = max(place, max(row.place for row in before) + ONE * distance)
        for _ in range(site.rows):
            letters += site.columns
            move_to(replace(setting, rows=(*setting.rows, Strip(place, site.columns))))
        if site.rows > 1:
            far, rectangles = site._replace(place=place), setting.rectangles
            move_to(replace(setting, rows=before + _rows_of(far)))
            # From here on the operator must have the rectangle's zeros, which tests the fusion.
            setting = replace(setting, rectangles=(*rectangles, far))
            move_to(Setting(before + _rows_of(site), (*rectangles, site), setting.phases))
    last, gap = setting_of(chain), None
    if setting.phases != last.phases:
        move_to(replace(setting, phases=last.phases), gap=(gap := least_gap(last.phases)))
    if setting != last:
        move_to(last, closes=True, gap=gap)
    return tuple(moves)


@lru_cache(maxsize=64)
def setting_of(chain: Chain) -> Setting:
    """Return the setting at the end of all moves."""
    sites = centred_sites(chain)
    rows = tuple(row for site in sites for row in _rows_of(site))
    return Setting(rows, tuple(site for site in sites if site.rows > 1), _last_phases(chain))


@lru_cache(maxsize=64)
def centre_of(chain: Chain) -> int:
    """Return the point from which places are measured; far from it, polynomials cancel badly."""
    return round(fmean(map(float, chain.places)))


@lru_cache(maxsize=64)
def centred_sites(chain: Chain) -> tuple[Site, ...]:
    """Return the sites, with their places measured from the centre."""
    return tuple(site._replace(place=site.place - ONE * centre_of(chain)) for site in chain.sites)


def least_gap(phases: tuple[Real, ...]) -> float:
    r"""Return the least difference of unequal phases that fall, modulo `2\pi`."""
    return min(open_gaps(phases))


def _rows_of(site: Site) -> tuple[Strip, ...]:
    return tuple(Strip(site.place, site.columns + site.rows - 1 - 2 * j) for j in range(site.rows))


def centred_phases(gaps: tuple[Real, ...]) -> tuple[Real, ...]:
    """Return the phases with these differences, of which the first and the last are opposite."""
    depths = list(accumulate(gaps, initial=ZERO))
    return tuple(depths[-1] / 2 - depth for depth in depths)


def _last_phases(chain: Chain) -> tuple[Real, ...]:
    """The operator's basis suits phases near 0, so two that nearly close the turn are put there."""
    phases = centred_phases(chain.gaps)
    is_closing = float(TURN - phases[0] * 2) < _CLOSE
    return tuple(phase + TURN / 2 for phase in phases) if is_closing else phases


def _building_phases(chain: Chain, careful: bool) -> tuple[Real, ...]:
    """Return the chain's own phases if they serve, and else evenly spaced ones with its walls."""
    own, steps = _last_phases(chain), sum(map(bool, chain.gaps))
    widths = [site.columns for site in chain.sites if site.rows > 1]
    widest = ONE * _FUSING_TWIST / max(widths) / (1 + careful) if widths else TURN
    if not steps:
        return own
    gap = min(widest / steps, ONE * _BUILDING_TURN / (steps + 1))
    close = min(max(_CLOSE, sum(chain.boxes) / 12), float(gap) / 2)
    if least_gap(own) >= close and own[0] - own[-1] <= widest:
        return own
    even = centred_phases(tuple(gap if own_gap else ZERO for own_gap in chain.gaps))
    # Each phase moves by less than half a turn, so that along chords none passes another.
    ways = [end - start for start, end in zip(even, own)]
    return tuple(phase + (min(ways) + max(ways)) / 2 for phase in even)


def _waiting(sites: tuple[Site, ...]) -> tuple[Site, ...]:
    """Move a site a little if the strings of an unequal one at its place would overlap its own."""
    waiting: dict[Site, Site] = {}
    for site in dict.fromkeys(sites):
        parity = (site.rows + site.columns) % 2
        taken = {s.place for s in waiting.values() if (s.rows + s.columns) % 2 == parity}
        places = (site.place + ONE * k / 8 for k in count())
        waiting[site] = site._replace(place=next(place for place in places if place not in taken))
    return tuple(waiting[site] for site in sites)
