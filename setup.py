"""Maps the top-level folders into one package, which pyproject.toml can only list by hand."""

from setuptools import find_packages, setup

FOLDERS = {"windyield": "app"} | {
    f"windyield.{folder}": folder
    for folder in ("analysis", "common", "etl", "reports", "sql", "templates")
}

setup(
    package_dir=FOLDERS,
    packages=[
        name
        for package, folder in FOLDERS.items()
        for name in (package, *(f"{package}.{inner}" for inner in find_packages(folder)))
    ],
    package_data={
        "windyield": ["py.typed", "**/*.toml"],
        "windyield.analysis.limitations": ["*.toml"],
        "windyield.sql": ["**/*.sql", "*.toml"],
        "windyield.templates": ["**/*.html", "**/*.css", "**/*.js"],
    },
)
