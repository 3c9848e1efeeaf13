r"""
The operators of the chain and its eigenvectors, by the algebraic Bethe ansatz

EXAMPLES::

    sage: from sage_bethe_rc.algebra import bethe_vector, hamiltonian, singular_energy
    sage: state = bethe_vector(6, [I/2, -I/2])
    sage: (hamiltonian(6) * state - singular_energy(6, [I/2, -I/2]) * state).norm() < 1e-15
    True
"""

from .._support.lazy import lazy_exports

_EXPORTS = {
    "magnon_basis": "basis",
    "hamiltonian": "operators",
    "translation": "operators",
    "raising_operator": "operators",
    "r_matrix": "monodromy",
    "l_operator": "monodromy",
    "monodromy_matrix": "monodromy",
    "transfer_matrix": "monodromy",
    "apply_monodromy": "monodromy",
    "apply_transfer_matrix": "monodromy",
    "bethe_vector": "vectors",
    "is_physical_singular": "singular",
    "nepomechie_wang_constant": "singular",
    "regularized_roots": "singular",
    "singular_energy": "singular",
    "singular_quantum_numbers": "singular",
}
__all__ = list(_EXPORTS)
__getattr__, __dir__ = lazy_exports(__name__, _EXPORTS)
