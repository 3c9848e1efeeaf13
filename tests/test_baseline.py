"""The benchmarks' baseline finds the energies that it is timed for."""

import numpy as np
import pytest
from diagonalisation import block
from real_blocks import energies


@pytest.mark.parametrize("length", [4, 6, 12])
def test_real_blocks_have_the_energies_of_each_momentum(length):
    for momentum, found in enumerate(energies(length)):
        assert np.allclose(found, np.linalg.eigvalsh(block(length, length // 2, momentum)))
