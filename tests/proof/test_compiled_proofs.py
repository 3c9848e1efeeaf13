"""The kernel's ball arithmetic against exact fractions, mpmath and python-flint."""

import random
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from sage_bethe_rc.io import digits as digits_module
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.proof.completeness import POINT, box_of
from sage_bethe_rc.solver import kernel
from sage_bethe_rc.solver.kernel.proofs import proved_boxes, proved_decimals
from sage_bethe_rc.spectrum.certifying import certify_batch
from sage_bethe_rc.spectrum.parts import solve_part, solve_spin_half
from sage_bethe_rc.spectrum.solved import SolvedSector

pytestmark = pytest.mark.skipif(kernel.name() is None, reason="needs the kernel")

# Singular, with roots on the imaginary axis, and with strings that are very nearly exact.
HARD_WORDS = ["1122", "121122111222", "11111122211222", "1111111122222222", "11111222212211"]


def level(length, magnons):
    (batch,) = SolvedSector(Sector(length, magnons), jobs=1).batches()
    return batch


def is_proved(batch, bits=53):
    return proved_boxes(batch, batch.momentum, bits, POINT)[0]


@pytest.fixture(scope="module")
def samples():
    some = [
        level(length, magnons).take(slice(0, None, 29)) for length, magnons in [(11, 4), (14, 6)]
    ]
    return [level(8, 4), *some, *map(solve_spin_half, HARD_WORDS)]


def test_only_the_singular_solutions_without_a_parity_are_left_to_python_flint():
    for length in range(2, 13):
        for magnons in range(1, length // 2 + 1):
            batch = level(length, magnons)
            is_sporadic = batch.phases.singular.any(axis=1) & bool(length % 2)
            assert np.array_equal(is_proved(batch), ~is_sporadic)


def test_the_boxes_meet_those_of_python_flint(samples):
    for batch in samples:
        proved, boxes = proved_boxes(batch, batch.momentum, 100, POINT)
        theirs = np.array([box_of(found.roots) for found in certify_batch(batch)])
        assert proved.all() and np.diff(boxes).max() < 1e-12 * abs(boxes).max()
        assert (boxes[..., 0] <= theirs[..., 1]).all() and (theirs[..., 0] <= boxes[..., 1]).all()


@pytest.mark.parametrize("digits", [1, 19, 32, 55])
def test_the_digits_are_those_of_python_flint(samples, digits):
    for batch in samples:
        proved, texts = proved_decimals(batch, digits)
        assert proved.mean() > 0.5
        for line in np.flatnonzero(proved):
            assert texts[line].tolist() == digits_module._refined(batch, line, digits, False)


def test_a_tie_and_too_many_bits_are_not_proved():
    batch = solve_spin_half("11111112")
    assert is_proved(batch, 200)[0] and not is_proved(batch, 300)[0]
    assert not proved_decimals(batch, 61)[0][0]
    half = solve_spin_half("1112")
    assert half.phases.roots[0, 0] == 0.5
    assert proved_decimals(half, 1)[0][0] and not proved_decimals(half, 0)[0][0]


@pytest.mark.parametrize(
    "field, change",
    [
        ("roots", lambda roots: roots + 1e-13),
        ("roots", lambda roots: roots + 1e-300j),
        ("roots", lambda roots: roots * np.nan),
        ("roots", lambda roots: roots + 1e30),
        ("roots_low", lambda low: low + 1e-18),
        ("roots_low", lambda low: low + 1e-18j),
        ("singular", np.logical_not),
        ("twice_j", lambda numbers: numbers + 1),
        ("twice_j", lambda numbers: numbers - 2),
        ("mean_quarters", lambda numbers: numbers + 1),
        ("order", lambda places: places - 1),
        ("energy_low", lambda low: low + 1e-18),
        ("momentum", lambda momenta: (momenta + 1) % 10),
        ("momentum", lambda momenta: momenta + 10),
        ("error", lambda errors: errors * 0),
        ("error", lambda errors: errors + np.inf),
    ],
)
def test_no_wrong_record_is_proved(field, change):
    batch = level(10, 5)
    owner = batch.phases if field in vars(batch.phases) else batch
    for column in range(5) if getattr(owner, field).ndim == 2 else [...]:
        values = getattr(owner, field).copy()
        values[:, column] = change(values[:, column])
        is_changed = (values != getattr(owner, field)).reshape(len(batch), -1).any(axis=1)
        wrong = replace(owner, **{field: values})
        wrong = wrong if owner is batch else replace(batch, phases=wrong)
        assert is_changed.any() and not is_proved(wrong)[is_changed].any()


@pytest.fixture(scope="module")
def calculator(tmp_path_factory):
    if (compiler := shutil.which("cc")) is None:
        pytest.skip("needs a C compiler")
    program, source = (
        tmp_path_factory.mktemp("balls") / "balls",
        Path(__file__).with_name("balls.c"),
    )
    headers = Path(kernel.__file__).parent / "c" / "proof"
    if not headers.exists():
        pytest.skip("needs the kernel's source")
    options = ["-O2", "-ffp-contract=off", f"-I{headers}"]
    subprocess.run([compiler, *options, source, "-o", program, "-lm"], check=True)
    return program


def test_each_operation_holds_its_exact_results(calculator):
    rng, unit = random.Random(0), Fraction(1, 2**256)

    def operand():
        mid = rng.choice([-1, 1]) * rng.choice([rng.getrandbits(rng.randrange(1, 316)), 2**256])
        return mid, rng.choice([0.0, 2.0 ** -rng.randrange(260), abs(mid) * 2.0**-262])

    def exact(mid, radius):
        return (int(mid, 16) + 2**319) % 2**320 * unit - 2**63, float.fromhex(radius)

    cases = [(operand(), operand()) for _ in range(1500)]
    lines = "".join(
        f"{mid % 2**320:080x} {radius.hex()}\n" for case in cases for mid, radius in case
    )
    output = subprocess.run([calculator], input=lines, text=True, capture_output=True, check=True)
    finite = 0
    for case, line in zip(cases, output.stdout.splitlines(), strict=True):
        words = line.split()
        balls = [exact(*words[k : k + 2]) for k in range(0, 8, 2)]
        numbers = list(map(float.fromhex, words[8:]))
        balls += zip(numbers[::2], numbers[1::2])
        x, y = (mid * unit + rng.choice([-1, 1]) * Fraction(radius) for mid, radius in case)
        with mpmath.workprec(100):
            turns = float(mpmath.atan2(*(mpmath.mpf(float(part)) for part in (y, x))) / mpmath.pi)
        turns += 2 * round((balls[-1][0] - turns) / 2)
        quotient = x / y if y else None
        truths = [x - y, x * y, quotient, x / 2, x, x - y, x * y, quotient, Fraction(turns)]
        for (mid, radius), truth in zip(balls, truths, strict=True):
            if radius < np.inf:
                finite += 1
                assert abs(Fraction(mid) - truth) <= Fraction(radius)
    assert finite > 7 * len(cases)


def test_ill_conditioned_solutions_are_proved_too():
    sector = Sector.checked(22, 5)
    (batch,) = solve_part(list(sector.parts(300))[5])
    assert len(batch) > 50 and is_proved(batch).mean() > 0.97
