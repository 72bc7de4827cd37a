import multiprocessing
import os
import re
from glob import glob
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

NAME = "fter_ros"
VERSION = re.findall(r'__version__ = "(.+)"', Path(NAME, "__init__.py").read_text("utf-8"))[0]
MESSAGES = ["std-msgs", "std-srvs", "diagnostic-msgs", "trajectory-msgs"]
BAGS = ["rosbags>=0.11.9", "mcap>=1.2", "apsw", "lz4", 'backports.zstd; python_version < "3.14"']
NUMBA = "numba>=0.57,!=0.58.0"  # Beside Humble's numpy, 0.58.0 installs but cannot be imported.
INPUT_MESSAGES = ["sensor-msgs", "geometry-msgs", "nav-msgs"]

# A module is compiled if a .pxd gives its C types. maths.pxd only names the C library's functions.
MODULES = [p.with_suffix("") for p in sorted(Path(NAME).rglob("*.pxd")) if p.stem != "maths"]
CHECKED = bool(os.environ.get("FTER_CHECKED"))  # A bad index raises. It is slower: for tests.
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
# A fused multiply-add would round otherwise than Python does.
GCC_FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-w"]
# Cython does not check the indices of C arrays, but the compiler can.
GCC_CHECKED_FLAGS = [
    "-O1",
    "-w",
    "-g0",
    "-ffp-contract=off",
    "-fsanitize=undefined",
    "-fno-sanitize-recover",
]


class BuildCompiledCore(build_ext):
    def build_extensions(self) -> None:
        import Cython
        from Cython.Build import cythonize

        directives = dict(DIRECTIVES)
        if not Cython.__version__.startswith("0."):
            directives["cpow"] = True  # As in Cython 0.29.
        flags = GCC_CHECKED_FLAGS if CHECKED else GCC_FLAGS
        recipe, stamp = (
            repr((Cython.__version__, directives, flags)),
            Path(self.build_temp, "recipe"),
        )
        is_new = self.force or not stamp.exists() or stamp.read_text() != recipe
        self.parallel = os.cpu_count() or 1
        translated = cythonize(
            self.extensions,
            build_dir=self.build_temp,
            compiler_directives=directives,
            force=is_new,
            nthreads=self.parallel if multiprocessing.get_start_method() == "fork" else 0,
            quiet=True,
        )
        sources = {module.name: module.sources for module in translated}
        for module in self.extensions:
            module.sources = sources[module.name]
            if self.compiler.compiler_type != "msvc":
                module.extra_compile_args = module.extra_link_args = flags
        super().build_extensions()
        stamp.write_text(recipe)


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
        "tools": [*BAGS, "matplotlib>=3.5", NUMBA, "rich", "orjson", "openpyxl"],
        "test": ["pytest", "hypothesis"],
        "dev": ["ruff", "mypy", "types-PyYAML", "import-linter", "build", "filterpy", "psutil"],
    },
    entry_points={
        "console_scripts": [
            "fter = fter_ros.cli.main:main",
            "fter_node = fter_ros.node.main:main",
        ]
    },
)
