r"""
Errors and warnings

The command line turns an :class:`InputError` or a :class:`MissingDependencyError`
into exit status 2, and a :class:`ComputationError` into 1.
"""


def printable(text: str) -> str:
    """Return ``text`` with escapes in place of the characters that a terminal would obey."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


class InputError(ValueError):
    """The request makes no sense; the message is one sentence that names the cause."""

    def __str__(self) -> str:
        return printable(super().__str__())


class TooLargeError(InputError):
    """The request makes sense, but lies past a limit of :mod:`sage_bethe_rc._support.limits`."""


class MissingDependencyError(ImportError):
    """An optional package is needed; the message says how to install it."""

    @classmethod
    def of(cls, need: str, extra: str) -> "MissingDependencyError":
        """Return the error for a ``need`` that an extra of this package meets."""
        return cls(f"{need}: pip install 'sage_bethe_rc[{extra}]'")


class ComputationError(ArithmeticError):
    """A computation could not reach a result that it can vouch for."""


class PrecisionError(ComputationError):
    """The working precision does not decide a digit or a sign; more bits may."""


class SolveError(ComputationError):
    """A solution was lost or failed a check; the message names its word."""


class CertificationError(ComputationError):
    """Ball arithmetic did not prove what was asked."""


class RuleError(ValueError):
    """A rigging rule gave no rigged configuration; the message shows what it gave."""


class RuleWarning(UserWarning):
    """A rigging rule differs from the KKR label, or its answer is only a best guess."""


class SlowPathWarning(UserWarning):
    """The compiled kernel is missing, so everything runs in python-flint."""
