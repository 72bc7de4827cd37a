import re
from glob import glob
from pathlib import Path

from setuptools import find_packages, setup

NAME = "fter_ros"
VERSION = re.findall(r'__version__ = "(.+)"', Path(NAME, "__init__.py").read_text("utf-8"))[0]
MESSAGES = ["std-msgs", "std-srvs", "diagnostic-msgs", "trajectory-msgs"]
BAGS = ["rosbags>=0.11.9", "mcap>=1.2", "apsw", "lz4", 'backports.zstd; python_version < "3.14"']
NUMBA = "numba>=0.57,!=0.58.0"  # Beside Humble's numpy, 0.58.0 installs but cannot be imported.
INPUT_MESSAGES = ["sensor-msgs", "geometry-msgs", "nav-msgs"]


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
