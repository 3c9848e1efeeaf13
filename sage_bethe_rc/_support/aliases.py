r"""
Import paths of earlier releases, for the programs and the pickles that name them

EXAMPLES::

    sage: import sage_bethe_rc.algebra, sage_bethe_rc.chain
    doctest:...DeprecationWarning: sage_bethe_rc.chain has moved: import its names from sage_bethe_rc or sage_bethe_rc.algebra
    sage: sage_bethe_rc.chain.hamiltonian is sage_bethe_rc.algebra.hamiltonian
    True
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = "sage_bethe_rc"

#: For each module that programs imported, the modules in which its names now are.
IMPORTED = {
    "balls": ("equations.roots", "numerics.balls"),
    "chain": ("algebra",),
    "chain.basis": ("algebra",),
    "chain.monodromy": ("algebra",),
    "chain.operators": ("algebra",),
    "chain.singular": ("algebra",),
    "chain.vectors": ("algebra",),
    "conjecture.claims": ("conjecture.side_claims",),
    "files.catalogue": ("io.catalogue",),
    "files.catalogue.traces": ("_released",),
    "files.records": ("io.records",),
    "labels.configurations": ("model.configurations",),
    "labels.kkr": ("_released",),
    "labels.sectors": ("model.sectors",),
    "labels.words": ("model.words",),
    "riggings.quantum_numbers": ("equations.quantum_numbers",),
    "solver.observables": ("equations.roots",),
    "spectrum.proof": ("proof.certificates", "spectrum.certifying", "proof.completeness"),
    "spectrum.sector": ("spectrum.solved",),
    "spectrum.solve": ("spectrum.parts",),
    "spectrum.state": ("_released",),
}
#: The same for modules that only pickles name, and their folders. Opening a pickle does not warn.
PICKLED = {
    **dict.fromkeys(("files", "labels", "roots", "solver.certificate"), ()),
    "batch": ("spectrum.batch",),
    "catalogue": ("io.catalogue",),
    "catalogue.reader": ("io.catalogue",),
    "catalogue.writer": ("io.catalogue.writer",),
    "conjecture.results": ("conjecture.tally",),
    "files.catalogue.reader": ("io.catalogue",),
    "files.catalogue.writer": ("io.catalogue.writer",),
    "model.nested_chain": ("model.chain",),
    "proof.nested_system": ("proof.certificates",),
    "riggings.explain": ("_support.wording",),
    "riggings.phases": ("equations.quantum_numbers",),
    "roots.enclosures": ("equations.roots",),
    "roots.level_roots": ("equations.roots",),
    "roots.numbers": ("equations.numbers",),
    "roots.phases": ("equations.quantum_numbers",),
    "solver.certificate.completeness": ("proof.completeness",),
    "store": ("_support.columns",),
    "wording": ("_support.wording",),
}
MODULES: dict[str, tuple[str, ...]] = IMPORTED | PICKLED
#: The names in those modules that are now others.
NAMES = {
    "conjecture.claims.Verdict": "ClaimVerdict",
    "model.nested_chain.NestedChain": "Chain",
    "proof.nested_system.NestedCertificate": "Certificate",
    "riggings.explain.Text": "Paragraphs",
    "roots.level_roots.LevelRoots": "Roots",
}


class _Alias(ModuleType):
    def __getattr__(self, name: str) -> object:
        old = self.__name__.removeprefix(f"{_PACKAGE}.")
        new_name = NAMES.get(f"{old}.{name}", name)
        if f"{old}.{name}" in MODULES:
            return import_module(f"{self.__name__}.{name}")
        for module in self._modules():
            if hasattr(module, new_name):
                return getattr(module, new_name)
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return [name for module in self._modules() for name in dir(module)]

    def _modules(self) -> list[ModuleType]:
        old = self.__name__.removeprefix(f"{_PACKAGE}.")
        return [import_module(f".{new}", _PACKAGE) for new in MODULES[old]]


class _Importer:
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package == _PACKAGE and old in MODULES:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Alias(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """Only warn: each name is looked up when it is asked for."""
        old = module.__name__.removeprefix(f"{_PACKAGE}.")
        if old in IMPORTED:
            warnings.warn(
                f"{module.__name__} has moved: import its names from {_PACKAGE} or "
                f"{_PACKAGE}.algebra",
                DeprecationWarning,
                stacklevel=2,
            )


# First, since an upgrade may leave an old folder behind, which would pass for an empty package.
sys.meta_path.insert(0, _Importer())
