"""Build the kernel. Where that fails the package still installs, and runs on python-flint."""

from glob import glob
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

#: With these the linker adds code that changes the arithmetic of the whole process.
FAST_MATH = {
    "-ffast-math",
    "-Ofast",
    "-funsafe-math-optimizations",
    "-mdaz-ftz",
    "-mpc32",
    "-mpc64",
}


class BuildWithExactArithmetic(build_ext):
    """Leave out those flags, wherever the user's settings have put them."""

    def build_extensions(self):
        for name in "compiler_so", "linker_so":
            command = getattr(self.compiler, name, [])
            command[:] = [flag for flag in command if flag not in FAST_MATH]
        super().build_extensions()


class BuildWithFlintLoader(build_py):
    """Have Python run ``flint_loader.py`` as it starts, by a copy and a ``.pth`` file."""

    def run(self):
        super().run()
        # An editable wheel holds nothing of the build folder.
        install = self.get_finalized_command("install")
        folder = Path(install.install_lib if self.editable_mode else self.build_lib)
        name = "_sage_bethe_rc_flint_loader"
        self.copy_file("sage_bethe_rc/_support/flint_loader.py", str(folder / f"{name}.py"))
        (folder / f"{name}.pth").write_text(f"import {name}\n")


def kernel() -> Extension:
    path = "sage_bethe_rc/solver/kernel"
    extension = Extension(
        "sage_bethe_rc.solver.kernel._native",
        sources=[f"{path}/_native.pyx", *sorted(glob(f"{path}/c/**/*.c", recursive=True))],
        depends=sorted(glob(f"{path}/c/**/*.h", recursive=True)),
        include_dirs=[path],
        libraries=["m"],
        # Double-double arithmetic needs each operation rounded exactly as it is written.
        extra_compile_args=[
            *("-O3", "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno"),
            # Or a macro that this compiler lacks would build, and fail only at the import.
            "-Werror=implicit-function-declaration",
        ],
    )
    (extension,) = cythonize([extension], build_dir="build")
    extension.optional = True  # cythonize drops this flag
    return extension


setup(
    ext_modules=[kernel()],
    cmdclass={"build_ext": BuildWithExactArithmetic, "build_py": BuildWithFlintLoader},
)
