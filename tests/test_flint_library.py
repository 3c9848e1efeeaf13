"""python-flint beside Sage's own FLINT, whichever is imported first."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

SAGE = "import sage.all" if find_spec("sage.all") else "import sage.all__sagemath_flint"
#: Large enough for FLINT to multiply matrices of integers, whose layout differs between versions.
VECTOR = """
from sage_bethe_rc import BetheSolutions
vector = BetheSolutions(17).from_word("11112122121212122").numpy_vector("magnons")
assert abs(sum(abs(vector) ** 2) - 1) < 1e-12
"""


def run(*lines):
    command = [sys.executable, "-c", "\n".join(lines)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("first", [SAGE, f"import flint; {SAGE}"])
def test_a_large_product_works_after_sage_has_started(first):
    result = run(first, VECTOR)
    assert result.returncode == 0 and "FLINT" not in result.stderr, result.stderr


@pytest.mark.skipif("sage.all__" in SAGE, reason="passagemath's wheels keep their FLINT private")
def test_an_import_that_cannot_be_mended_is_reported_or_harmless():
    result = run(SAGE, "import flint", "import sage_bethe_rc.sage_library")
    assert "import sage_bethe_rc before flint" in result.stderr or (
        run(SAGE, "import flint", VECTOR).returncode == 0
    )


def test_a_certificate_is_refused_just_when_the_libraries_are_mixed():
    proof = "from sage_bethe_rc.spectrum.proof import certify_word; certify_word('1212')"
    assert run("import flint", SAGE, proof).returncode == 0
    assert run(SAGE, proof).returncode == 0
    late = run(SAGE, "import flint", proof)
    is_visible = (
        "True" in run(SAGE, "import ctypes; print(hasattr(ctypes.CDLL(None), 'fmpz_add'))").stdout
    )
    assert ("two versions of FLINT" in late.stderr) == is_visible == bool(late.returncode)
