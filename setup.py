"""Ships the top-level dashboards/ inside the package, which pyproject.toml has no way to say."""

from setuptools import find_namespace_packages, setup

setup(
    packages=[
        *find_namespace_packages(include=["exporter*"], exclude=["*.__pycache__"]),
        "exporter.dashboards",
    ],
    package_dir={"exporter.dashboards": "dashboards"},
)
