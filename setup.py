"""Build the kernel. Where that fails the package still installs, and runs on python-flint."""

from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL = "sage_bethe_rc/solver/kernel"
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


kernel = Extension(
    "sage_bethe_rc.solver.kernel._native",
    sources=[f"{KERNEL}/_native.pyx", *sorted(glob(f"{KERNEL}/c/*.c"))],
    depends=sorted(glob(f"{KERNEL}/c/*.h")),
    include_dirs=[KERNEL],
    libraries=["m"],
    # Double-double arithmetic needs each operation rounded exactly as it is written.
    extra_compile_args=["-O3", "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno"],
)
(kernel,) = cythonize([kernel], build_dir="build")
kernel.optional = True  # cythonize drops this flag

setup(ext_modules=[kernel], cmdclass={"build_ext": BuildWithExactArithmetic})
