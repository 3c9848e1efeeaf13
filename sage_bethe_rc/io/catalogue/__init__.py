r"""
Catalogues: every solution of a chain, as a directory of Parquet files

EXAMPLES::

    sage: from sage_bethe_rc.io.catalogue import Catalogue, write_catalogue
    sage: from sage_bethe_rc.model.sectors import Sector
    sage: directory = tmp_dir()
    sage: write_catalogue(Sector.checked(9), directory)
    Outcome(solved=126, damaged=[])
    sage: Catalogue(directory).line("111122112").reading.answer("kirillov-sakamoto")
    ((2, Fraction(3, 2)), (1, 5))
"""

from .reader import Catalogue
from .writer import write_catalogue

__all__ = ["Catalogue", "write_catalogue"]
