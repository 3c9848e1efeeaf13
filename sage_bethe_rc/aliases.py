r"""
Import paths of earlier releases, for the programs and the pickles that name them

EXAMPLES::

    sage: import sage_bethe_rc.algebra, sage_bethe_rc.chain
    sage: sage_bethe_rc.chain.hamiltonian is sage_bethe_rc.algebra.hamiltonian
    True
"""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: For each module that is gone, the modules in which its names now are.
MODULES = {
    "balls": ("roots.enclosures", "numerics.balls"),
    "chain": ("algebra",),
    "chain.basis": ("algebra.basis",),
    "chain.monodromy": ("algebra.monodromy",),
    "chain.operators": ("algebra.operators",),
    "chain.singular": ("algebra.singular",),
    "chain.vectors": ("algebra.vectors",),
    "conjecture.claims": ("conjecture.side_claims",),
    "files": (),
    "files.catalogue": ("catalogue",),
    "files.catalogue.reader": ("catalogue.reader",),
    "files.catalogue.traces": ("model.traces",),
    "files.catalogue.writer": ("catalogue.writer",),
    "files.records": ("formats.records",),
    "labels": (),
    "labels.configurations": ("model.configurations",),
    "labels.kkr": ("model.kkr",),
    "labels.sectors": ("model.sectors",),
    "labels.words": ("model.words",),
    "riggings.explain": ("riggings.working", "wording"),
    "riggings.phases": ("roots.phases",),
    "solver.certificate": (),
    "solver.certificate.completeness": ("proof.completeness",),
    "solver.observables": ("roots.observables",),
    "spectrum.batch": ("batch",),
    "spectrum.proof": ("proof.certificates", "proof.batches", "proof.completeness"),
    "spectrum.sector": ("spectrum.solved",),
    "spectrum.solve": ("spectrum.parts",),
    "spectrum.state": ("solver.states",),
}
#: The names in those modules that are now others.
NAMES = {"conjecture.claims.Verdict": "ClaimVerdict", "riggings.explain.Text": "Paragraphs"}


class _Alias(ModuleType):
    def __getattr__(self, name: str) -> Any:
        old = self.__name__.removeprefix(f"{__package__}.")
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
        old = self.__name__.removeprefix(f"{__package__}.")
        return [import_module(f".{new}", __package__) for new in MODULES[old]]


class _Importer:
    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package == __package__ and old in MODULES:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Alias(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """Do nothing: each name is looked up when it is asked for."""


# First, since an upgrade may leave an old folder behind, which would pass for an empty package.
sys.meta_path.insert(0, _Importer())
