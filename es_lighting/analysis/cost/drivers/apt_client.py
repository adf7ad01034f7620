"""Downloads Debian packages into a folder, with no root and no change to the system's apt."""

import os
import re
import shutil
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryFile

from es_lighting.errors import DeviceError
from es_lighting.progress import Progress

MIRROR_VARIABLE = "ES_LIGHTING_DEBIAN_MIRROR"
KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")
_DEBIAN_SUITE = re.compile("bullseye|bookworm|trixie|forky|duke|sid|(old|un)?stable|testing")
# The machine's apt settings, such as its proxy, still apply. These switch off its hooks, its pins
# and anything that would accept an unsigned archive.
_SETTINGS = """
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
#clear APT::Update::Post-Invoke-Stats;
#clear APT::Architectures;
#clear APT::Default-Release;
#clear Acquire::IndexTargets::deb::DEP-11;
#clear Acquire::IndexTargets::deb::DEP-11-icons-small;
#clear Acquire::IndexTargets::deb::DEP-11-icons;
#clear Acquire::IndexTargets::deb::Contents-deb;
#clear Acquire::IndexTargets::deb::CNF;
APT::Architecture "arm64";
APT::Install-Recommends "false";
APT::Install-Suggests "false";
APT::Get::AllowUnauthenticated "false";
APT::Get::Force-Yes "false";
APT::Sandbox::User "root";
APT::Status-Fd "1";
APT::Update::Error-Mode "any";
Acquire::AllowInsecureRepositories "false";
Acquire::AllowDowngradeToInsecureRepositories "false";
Acquire::Languages "none";
Acquire::Retries "3";
"""


def find_mirror() -> str:
    """The Debian archive that this machine's apt uses. Does not use the network."""
    if not (shutil.which("apt-get") and shutil.which("dpkg-deb")):
        raise DeviceError(
            "--gpu fetches Debian's builds of the drivers, and this system has no apt. Run it on "
            "Debian, Raspberry Pi OS, WSL's Debian or in a Debian container, or on that GPU "
            "itself. Without --gpu, `cost` works anywhere."
        )
    mirror = os.environ.get(MIRROR_VARIABLE, "").strip() or pick_debian_mirror(_sources())
    if not mirror or not KEYRING.is_file():
        steps = ["`sudo apt install debian-archive-keyring`"] * (not KEYRING.is_file())
        steps += [f"set {MIRROR_VARIABLE} to the address of a Debian mirror"] * (not mirror)
        raise DeviceError(
            "--gpu fetches Debian's builds of the drivers, and apt here is not set up for Debian's "
            f"archive. First {', and '.join(steps)}."
        )
    if not re.fullmatch(r"[\w+]+:\S+", mirror):
        raise DeviceError(f"{MIRROR_VARIABLE}: expected one address, as in apt's sources.list.")
    return mirror


def pick_debian_mirror(sources: Sequence[tuple[str, str, str]]) -> str | None:
    """Picks Debian's from (address, suite, origin). Origins are empty before `apt update`."""
    suites, origins = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    for address, suite, origin in sources:
        suites[address].add(suite)
        origins[address] |= {origin} - {""}

    def likelihood(address: str) -> tuple[bool, ...]:
        has_updates = any(suite.endswith("-updates") for suite in suites[address])
        return "Debian" in origins[address], has_updates, address.rstrip("/").endswith("/debian")

    possible = [
        address
        for address in suites
        if any(map(_DEBIAN_SUITE.fullmatch, suites[address]))
        and ("Debian" in origins[address] or not origins[address])
        and any(likelihood(address))
    ]
    return max(possible, key=likelihood, default=None)


def host_architecture() -> str:
    return _output("dpkg", "--print-architecture").strip()


class AptClient:
    """Checks each package against Debian's signature, and resumes interrupted downloads."""

    def __init__(self, folder: Path, mirror: str, release: str) -> None:
        self._folder = folder
        for name in ("lists/partial", "cache", "none"):
            (folder / name).mkdir(parents=True, exist_ok=True)
        (folder / "status").touch()
        architectures = ",".join(sorted({"arm64", host_architecture()}))
        (folder / "settings").write_text(f'{_SETTINGS}APT::Architectures "{architectures}";\n')
        (folder / "sources.list").write_text(f"deb [signed-by={KEYRING}] {mirror} {release} main\n")
        self._run("Reading Debian's index", folder, "update")

    def fetch(self, names: Sequence[str], into: Path, *, with_dependencies: bool) -> list[Path]:
        (into / "partial").mkdir(parents=True, exist_ok=True)
        action = ["install", "--download-only", "--yes"] if with_dependencies else ["download"]
        if with_dependencies:  # what an earlier try left may have been superseded since
            self._run("Tidying", into, "autoclean")
        self._run("Downloading", into, *action, *names)
        return sorted(into.glob("*.deb"), key=lambda path: path.stat().st_mtime)

    def _run(self, label: str, archives: Path, *arguments: str) -> None:
        directories: dict[str, str | Path] = {
            "Etc::SourceList": "sources.list",
            "Etc::SourceParts": "none",
            "Etc::Preferences": "status",
            "Etc::PreferencesParts": "none",
            "State": ".",
            "State::Lists": "lists",
            "State::status": "status",
            "Cache": "cache",
            "Cache::Archives": archives,
            "Log": "cache",
        }
        options = [
            f"-oDir::{name}={self._folder / directory}" for name, directory in directories.items()
        ]
        command = ["apt-get", "-qq", "-c", str(self._folder / "settings"), *options, *arguments]
        progress = Progress(label)
        with (
            TemporaryFile(dir=self._folder) as errors,
            progress,
            subprocess.Popen(
                command,
                cwd=archives,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
            ) as apt,
        ):
            try:
                for line in apt.stdout or ():
                    if found := re.match(rb"dlstatus:\d+:(\d+)", line):
                        progress.reach(int(found[1]) / 100)
                apt.wait()
            finally:
                apt.terminate()
            errors.seek(0)
            causes = re.findall(
                r"^[EW]: (.*)", errors.read().decode(errors="replace"), re.MULTILINE
            )
        if apt.returncode:
            raise DeviceError(
                f"The drivers could not be downloaded. apt says: {' '.join(causes[:2])}\n"
                f"Run this again to carry on, or set {MIRROR_VARIABLE} to another Debian mirror."
            )


def _sources() -> list[tuple[str, str, str]]:
    listing = ("apt-get", "indextargets", "--format", "$(REPO_URI)\t$(RELEASE)\t$(ORIGIN)")
    lines = (_output(*listing) + _output(*listing, "--no-release-info")).splitlines()
    rows = (line.replace("$(ORIGIN)", "").split("\t") for line in lines)
    return [(row[0], row[1], row[2]) for row in rows if len(row) == 3]


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout
