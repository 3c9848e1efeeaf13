r"""
Start Sage's library, whichever distribution is installed

Import this module before any ``sage.*`` module: Sage's modules load only in a
certain order. Where only parts of Sage are installed, ``import *`` from it stands in for
``sage.all``, and it is the ``--environment`` of the doctests.
"""

from importlib.util import find_spec

from ._support.flint_library import warn_if_mixed
from .errors import MissingDependencyError

warn_if_mixed()

try:
    if find_spec("sage.all") is not None:
        from sage.all import *  # noqa: F403
    else:
        from sage.all__sagemath_combinat import *  # noqa: F403
        from sage.all__sagemath_flint import *  # noqa: F403
        from sage.all__sagemath_graphs import *  # noqa: F403
        from sage.all__sagemath_modules import *  # noqa: F403
        from sage.all__sagemath_plot import *  # noqa: F403
        from sage.all__sagemath_polyhedra import *  # noqa: F403
except ModuleNotFoundError as error:
    raise MissingDependencyError.of(
        "this needs SageMath, so run it in Sage's Python or install Sage", "passagemath"
    ) from error
