"""What the reader finds: numbers as they were written, and the solutions that they form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, islice

from ...errors import InputError

MAX_NUMBER_DIGITS = 20_000
MAX_EXPONENT = 20_000
MAX_NESTING = 20
#: No root of a chain within the limits comes near this, and doubles hold its powers.
MAX_MAGNITUDE = 10**12
#: The layout is chosen on so many rows, which is more than any solution has roots.
HEAD_ROWS = 1200
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Component:
    """
    A real number, with every digit that was given.

    ``places`` counts its decimal places and ``figures`` its significant digits; both are
    0 for a whole number or a fraction, which say nothing about their accuracy.
    """

    value: Fraction = Fraction(0)
    places: int = 0
    figures: int = 0
    #: A unit of the last digit, where that digit is known to be rounded.
    unit: float = 0

    @classmethod
    def of_decimal(cls, text: str) -> Component:
        """Return the number that ``text``, digits with a point and an exponent or not, spells."""
        digits, _, power = text.partition("e")
        if len(digits) > MAX_NUMBER_DIGITS:
            raise InputError(f"a number has more than {MAX_NUMBER_DIGITS} digits")
        if len(power) > 12 or abs(int(power or 0)) > MAX_EXPONENT:
            raise InputError(f"an exponent is beyond {MAX_EXPONENT}")
        number = Decimal(text)
        if number.copy_abs() > MAX_MAGNITUDE:
            raise InputError(f"{number:.3e} is too large for a root")
        _, figures, exponent = number.as_tuple()
        places = max(0, -int(exponent))
        return cls(Fraction(number), places, len(figures) if places and number else 0)

    def __abs__(self) -> float:
        return abs(float(self.value))

    def __neg__(self) -> Component:
        return replace(self, value=-self.value)


@dataclass(frozen=True)
class Number:
    """A complex number as it was written; ``imag`` is ``None`` if there was no imaginary part."""

    real: Component
    imag: Component | None = None

    def parts(self) -> tuple[Component, Component]:
        """Return the real and the imaginary part."""
        return self.real, self.imag or Component()

    def __complex__(self) -> complex:
        return complex(*(float(part.value) for part in self.parts()))


@dataclass(frozen=True)
class Problem:
    """Why a line gives no roots."""

    line: int
    reason: str
    #: Whether the line has two readings, rather than none.
    is_ambiguous: bool = False
    #: Whether its numbers are sound, but do not fit the layout of the file.
    is_misfit: bool = False
    #: The number of roots, if they are so many that they were only counted.
    root_count: int = 0


@dataclass(frozen=True)
class Entry:
    """The roots of one supposed solution, which starts on ``line``."""

    line: int
    # Fractions are slow to hash.
    roots: tuple[Number, ...] = field(hash=False)
    #: The number of sites, where the record or the row states it.
    length: int | None = None
    #: Whether the record or the row states that there are no magnons.
    is_vacuum: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Item:
    """One written value, which ± makes two or four numbers."""

    line: int
    numbers: tuple[Number, ...]


Value = Item | Problem


@dataclass(frozen=True)
class FileRow:
    """The values of a line, of an innermost list, or of the root columns in a row of a table."""

    line: int
    values: list[Value]
    #: "line"; "list"; "couple", for two values in parentheses; "couples", for a line of such roots.
    form: str = "line"
    #: What stands in the other columns, and may tell which rows belong together.
    labels: tuple[str, ...] = ()
    length: int | None = None
    is_vacuum: bool = False


#: Rows, with ``None`` where a block ends.
Rows = Iterable[FileRow | None]


@dataclass
class Source:
    """Where a file may hold its roots. ``rows`` reads it from the top, as far as is asked."""

    rows: Callable[[], Iterator[FileRow | None]]
    description: str
    #: The lines of prose that ``rows`` has passed over so far.
    titles: set[int] = field(default_factory=set)
    #: The names of the labels, and the positions of those that name a solution.
    label_names: tuple[str, ...] = ()
    key: tuple[int, ...] = ()
    #: Whether real numbers are real and imaginary parts, if a heading says so.
    has_parts: bool | None = None
    #: Whether no heading vouches for these columns, so that the Bethe equations must.
    is_guess: bool = False
    #: Whether a column is printed as one vector, and so is one solution.
    has_vectors: bool = False
    lines: int = 0
    _rest: Iterator[FileRow | None] | None = None

    def head(self) -> list[FileRow | None]:
        """Return the first rows, and remember where they end."""
        self._rest = self._rows()
        return list(islice(self._rest, HEAD_ROWS))

    def tail(self) -> Iterator[FileRow | None]:
        """Return the rows after the first, going on from :meth:`head` if it was the last to read."""
        rest, self._rest = self._rest, None
        return rest or islice(self._rows(), HEAD_ROWS, None)

    def _rows(self) -> Iterator[FileRow | None]:
        """Yield one ``None`` for each gap, so that a long one does not fill the head."""
        for is_row, run in groupby(self.rows(), bool):
            yield from run if is_row else [None]


def real_part(value: object) -> Component | None:
    """Return the one real number that a value is, if it is one."""
    if isinstance(value, Item) and len(value.numbers) == 1 and value.numbers[0].imag is None:
        return value.numbers[0].real
    return None


def whole_number(value: object) -> int | None:
    """Return the whole number that a value is, if it is one."""
    part = real_part(value)
    return int(part.value) if part and part.value.denominator == 1 else None


def conjugate_share(values: Iterable[complex]) -> float:
    """Return the share of the values that are real or have their conjugate among them."""
    points = [(round(z.real, 3), round(z.imag, 3), abs(z.imag) < _NEGLIGIBLE) for z in values]
    present = {(x, y) for x, y, _ in points}
    matched = sum(is_real or (y != 0 and (x, -y) in present) for x, y, is_real in points)
    return matched / len(points) if points else 0.0


def quoted(text: str) -> str:
    """Return a piece of a user's text, shortened and made printable, for a message."""
    return repr(text if len(text) <= 33 else text[:30] + "...")
