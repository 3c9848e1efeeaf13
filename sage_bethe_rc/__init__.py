r"""
Solutions of the Bethe equations of the Heisenberg chain, and their rigged configurations

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: BetheSolutions(12).cardinality()
    924
"""

from ._support import aliases, flint_library  # noqa: F401
from ._support.lazy import lazy_exports

__version__ = "0.2.0"

_EXPORTS = {
    "BetheSolutions": "objects.solutions",
    "BetheSolution": "objects.solution",
    "BetheString": "objects.string",
    "Chain": "model.chain",
    "Sector": "model.sectors",
    "paper_arctan": "equations.quantum_numbers:arctan",
    "crossing_table": "objects.box_ball",
    "phase_shift": "objects.box_ball",
    "quantum_number_jump": "objects.box_ball",
    # The conjecture
    "check_conjecture": "conjecture.report",
    "Report": "conjecture.report",
    "Counterexample": "conjecture.tally",
    "Tally": "conjecture.tally",
    "Row": "conjecture.tally",
    "evidence_for": "conjecture.evidence",
    "ClaimVerdict": "conjecture.side_claims",
    "longest_row_maximum": "conjecture.side_claims",
    "shortest_row_maximum": "conjecture.side_claims",
    "amended_shortest_row_maximum": "conjecture.side_claims",
    "ordering_by_longest_string": "conjecture.side_claims",
    "quantum_numbers_are_odd": "conjecture.side_claims",
    "takahashi_numbers_round": "conjecture.side_claims",
    # Other people's roots, proofs, files
    "verdict_on": "identify",
    "word_of_roots": "solver.backward:word_of",
    "Roots": "equations.roots",
    "certify_roots": "proof.certificates",
    "Certificate": "proof.certificates",
    "SectorCertificate": "proof.completeness",
    "Catalogue": "io.catalogue",
    "write_catalogue": "io.catalogue",
    "run_command": "cli:main",
    # Errors and warnings
    "InputError": "errors",
    "TooLargeError": "errors",
    "MissingDependencyError": "errors",
    "ComputationError": "errors",
    "PrecisionError": "errors",
    "SolveError": "errors",
    "CertificationError": "errors",
    "RuleError": "errors",
    "RuleWarning": "errors",
    "SlowPathWarning": "errors",
}
__all__ = list(_EXPORTS)
__getattr__, __dir__ = lazy_exports(__name__, _EXPORTS)
