r"""
The compiled path of the roots

It follows the roots themselves, with the deviations of strings as unknowns, so its cost does
not grow with the length of the chain. Whatever it cannot finish or decide is left to
python-flint. ``SAGE_BETHE_RC_KERNEL=0`` turns it off, with the rest of the kernel.
"""

from __future__ import annotations

from .ends import Ends, ends_of, in_use, most_magnons

__all__ = ["Ends", "ends_of", "in_use", "most_magnons"]
