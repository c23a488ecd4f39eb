"""The parts of the build that pyproject.toml cannot state."""

from setuptools import find_packages, setup

setup(
    package_dir={"vasz": "engine/vasz", "vaszgui": "vaszgui", "vaszgui.resources": "resources"},
    packages=[*find_packages("engine"), *find_packages(include=["vaszgui*"]), "vaszgui.resources"],
)
