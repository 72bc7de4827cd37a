import multiprocessing
import os
import re
import sys
import tempfile
from glob import glob
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

NAME = "fter_ros"
VERSION = re.findall(r'__version__ = "(.+)"', Path(NAME, "__init__.py").read_text("utf-8"))[0]
MESSAGES = ["std-msgs", "std-srvs", "diagnostic-msgs", "trajectory-msgs"]
BAGS = ["rosbags>=0.11.9", "mcap>=1.2", "apsw", "lz4", 'backports.zstd; python_version < "3.14"']
INPUT_MESSAGES = ["sensor-msgs", "geometry-msgs", "nav-msgs"]

# A module is compiled if a .pxd gives its C types. maths.pxd only names the C library's functions.
MODULES = [p.with_suffix("") for p in sorted(Path(NAME).rglob("*.pxd")) if p.stem != "maths"]
CHECKED = bool(os.environ.get("FTER_CHECKED"))  # A bad index ends the process. For tests.
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "infer_types": True,
    "cdivision": True,
    "binding": False,  # Cython 0.29 cannot evaluate an annotation such as list[float].
    "wraparound": False,
    "boundscheck": CHECKED,
    "nonecheck": CHECKED,
}
# A fused multiply-add would round otherwise than Python does. Warnings are about generated code.
GCC_FLAGS = ["-g0", "-w", "-ffp-contract=off", "-fno-math-errno"]
if CHECKED:  # Cython does not check the indices of C arrays, but the C compiler can.
    GCC_FLAGS += ["-O1", "-fsanitize=undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
elif "-O" not in os.environ.get("CFLAGS", ""):
    GCC_FLAGS += ["-O3"]


class BuildCompiledCore(build_ext):
    """Compile all of the modules or none: a compiled one cannot use one that is not."""

    command_name = "build_ext"

    def run(self) -> None:
        if self.inplace:  # pip would take a new folder, and compile everything each time.
            self.build_temp = self.build_lib = f"build/inplace.{sys.implementation.cache_tag}"
        self.has_tools, is_inplace = False, self.inplace
        folders = [Path() if is_inplace else Path(self.build_lib)]
        if "install" in self.distribution.commands:  # colcon installs over what is there.
            folders.append(Path(self.get_finalized_command("install").install_lib))
        remove_compiled(folders, keep=MODULES)
        try:
            super().run()
        except Exception as error:
            if is_inplace and self.has_tools:
                raise  # A mistake in an edit must not pass for a missing compiler.
            print(f"{NAME} will run slowly, since it cannot be compiled: {error}", file=sys.stderr)
            remove_compiled(folders, keep=[])
            self.extensions, self.inplace = [], is_inplace

    def build_extensions(self) -> None:
        import Cython
        from Cython.Build import cythonize
        from Cython.Compiler import ExprNodes

        self._try_compiler()
        self.has_tools = True
        directives = dict(DIRECTIVES)
        if Cython.__version__.startswith("0."):
            # Humble's Cython takes `b.c` for an error when it infers the type of `max(a, b.c)`.
            ExprNodes.AttributeNode.type = None
        else:
            directives["cpow"] = True  # Else a power of doubles may be complex.
        recipe = repr((Cython.__version__, directives, GCC_FLAGS))
        stamp = Path(self.build_temp, "recipe")
        for module in MODULES:
            c_file = Path(self.build_temp, f"{module}.c")
            if c_file.exists() and c_file.stat().st_mtime < last_change_of_types(module):
                c_file.unlink()
        self.parallel = os.cpu_count() or 1
        translated = cythonize(
            self.extensions,
            build_dir=self.build_temp,
            compiler_directives=directives,
            force=self.force or not stamp.exists() or stamp.read_text() != recipe,
            # Another kind of worker would run this file again.
            nthreads=self.parallel if multiprocessing.get_start_method() == "fork" else 0,
            quiet=True,
        )
        stamp.write_text(recipe)
        sources = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources = sources[module.name]
            if self.compiler.compiler_type != "msvc":
                module.extra_compile_args = module.extra_link_args = GCC_FLAGS
        super().build_extensions()

    def _try_compiler(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\n")
            self.compiler.compile([str(probe)], output_dir=folder)


def last_change_of_types(module: Path) -> float:
    """Follow the cimports of its .pxd. Cython overlooks some of them, and 0.29 all."""
    found = [module.with_suffix(".pxd")]
    for path in found:
        for source, names in re.findall(r"from (\S+) cimport (.+)", path.read_text("utf-8")):
            for name in (source, *(f"{source}.{name}" for name in names.split(", "))):
                pxd = Path(*name.split(".")).with_suffix(".pxd")
                if pxd.exists() and pxd not in found:
                    found.append(pxd)
    return max(path.stat().st_mtime for path in found)


def remove_compiled(folders: list[Path], keep: list[Path]) -> None:
    """A module that is left from an earlier build would hide its source."""
    for folder in folders:
        for path in (folder / NAME).rglob(f"*{EXTENSION_SUFFIXES[0]}"):
            if path.relative_to(folder).with_suffix("").with_suffix("") not in keep:
                path.unlink()


def ros_wheels(distribution: str) -> list[str]:
    packages = ["rclpy[fastrtps]", *MESSAGES, *INPUT_MESSAGES]
    return [f"ros-{distribution}-{package}" for package in packages]


setup(
    name=NAME,
    version=VERSION,
    description="Real-time derivatives of a noisy ROS 2 topic, with Levant's differentiator",
    license="Apache-2.0",
    python_requires=">=3.10",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    package_data={NAME: ["py.typed"]},
    ext_modules=[Extension(".".join(m.parts), [f"{m.as_posix()}.py"]) for m in MODULES],
    cmdclass={"build_ext": BuildCompiledCore},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/launch", glob("launch/*.launch.py")),
        (f"share/{NAME}/config", glob("config/*.yaml")),
        (f"share/{NAME}/examples", glob("examples/*.launch.py") + glob("examples/*.yaml")),
        # ros2 run and ros2 launch look here, but console scripts go to bin.
        (f"lib/{NAME}", glob("scripts/*")),
    ],
    install_requires=["numpy>=1.21", "scipy>=1.8", "PyYAML>=5.4"],
    extras_require={
        "ros": ros_wheels("jazzy"),
        "ros-kilted": ros_wheels("kilted"),
        "tools": [*BAGS, "matplotlib>=3.5", "rich", "orjson", "openpyxl"],
        "test": ["pytest", "pytest-xdist", "hypothesis"],
        "dev": ["ruff", "mypy", "types-PyYAML", "import-linter", "build"],
        "bench": ["filterpy", "psutil", "numba"],  # numba runs the rival of auto.
    },
    entry_points={
        "console_scripts": [
            "fter = fter_ros.cli.main:main",
            "fter_node = fter_ros.node.main:main",
        ]
    },
)
