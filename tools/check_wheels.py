"""Checks that a 64-bit Raspberry Pi can install every required dependency without a compiler."""

import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Raspberry Pi OS releases: their Python, and the minor version of their glibc.
RELEASES = {"Bookworm": ("3.11", 36), "Trixie": ("3.13", 41)}
PYPROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"


def resolve(python: str, glibc: int) -> subprocess.CompletedProcess[str]:
    """Ask pip what it would install there, dependencies of dependencies included."""
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    required = [*project["dependencies"], *project["optional-dependencies"]["formats"]]
    platforms = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, glibc + 1))]
    with tempfile.TemporaryDirectory() as target:
        command = [
            *(sys.executable, "-m", "pip", "install", "--dry-run", "--disable-pip-version-check"),
            *("--quiet", "--only-binary=:all:", f"--target={target}", f"--python-version={python}"),
            *(f"--platform={platform}_aarch64" for platform in platforms),
            *required,
        ]
        return subprocess.run(command, capture_output=True, text=True, check=False)


def main() -> int:
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda release: resolve(*release), RELEASES.values()))
    for (name, (python, _)), result in zip(RELEASES.items(), results, strict=True):
        verdict = f"FAILED\n{result.stderr}" if result.returncode else "all have wheels"
        print(f"aarch64, Python {python} ({name}): {verdict}")
    return int(any(result.returncode for result in results))


if __name__ == "__main__":
    sys.exit(main())
