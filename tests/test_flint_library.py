"""python-flint beside Sage's own FLINT, whichever is imported first."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

SAGE = "import sage.all" if find_spec("sage.all") else "import sage.all__sagemath_flint"
#: Large enough for FLINT to multiply matrices of integers, whose layout differs between versions.
WORK = """
from sage_bethe_rc import BetheSolutions
vector = BetheSolutions(17).from_word("11112122121212122").numpy_vector("magnons")
assert abs(sum(abs(vector) ** 2) - 1) < 1e-12
"""
PROOF = "from sage_bethe_rc import BetheSolutions; BetheSolutions(4).from_word('1212').certify()"
#: As in a process that began before the package was installed.
NO_LOADER = """
import sys
sys.meta_path[:] = [each for each in sys.meta_path if type(each).__name__ != "_FlintFinder"]
"""


def run(*lines):
    command = [sys.executable, "-c", "\n".join(lines)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize(
    "first",
    [(SAGE, "import flint"), (NO_LOADER, SAGE), (NO_LOADER, "import flint", SAGE)],
    ids=["installed, flint after Sage", "the package before flint", "flint before Sage"],
)
def test_large_products_and_proofs_work_without_a_warning(first):
    result = run(*first, WORK, PROOF)
    assert result.returncode == 0 and "FLINT" not in result.stderr, result.stderr


def test_a_certificate_is_refused_just_when_the_libraries_are_mixed():
    sages_flint_is_visible = "import ctypes; print(hasattr(ctypes.CDLL(None), 'fmpz_add'))"
    late = run(NO_LOADER, SAGE, sages_flint_is_visible, "import flint", PROOF)
    is_mixed = {"True": True, "False": False}[late.stdout.strip()]
    assert ("results cannot be trusted" in late.stderr) == is_mixed
    assert ("nothing can be proved" in late.stderr) == is_mixed == bool(late.returncode)
