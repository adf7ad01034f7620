"""`cost --gpu` runs what it downloads, so it must take it only from a mirror that Debian signed.

The mirror here is a folder with no packages, and a key that the test makes stands for Debian's.
"""

import hashlib
import subprocess
from email.utils import formatdate
from tempfile import TemporaryDirectory

import pytest

from es_lighting.analysis.cost.drivers import apt_client
from es_lighting.analysis.cost.drivers.gpus import RELEASE
from es_lighting.cli import main

LAX_SETTINGS = """
Acquire::AllowInsecureRepositories "true";
APT::Get::AllowUnauthenticated "true";
"""


@pytest.fixture(scope="module")
def gpg():
    with TemporaryDirectory() as home:  # short, since gpg's agent puts a socket in it

        def run(*arguments):
            command = ["gpg", "--homedir", home, "--batch", "--passphrase=", *map(str, arguments)]
            return subprocess.run(command, check=True, capture_output=True).stdout

        try:
            for name in ("archive", "stranger"):
                run("--quick-generate-key", name, "ed25519", "sign")
            yield run
        finally:
            subprocess.run(["gpgconf", "--homedir", home, "--kill", "gpg-agent"], check=True)


@pytest.fixture
def cost_from_mirror(gpg, tmp_path, monkeypatch, capsys):
    """Runs `cost --gpu` against a mirror that `signer` has signed, and returns its message."""
    (keyring := tmp_path / "keyring.gpg").write_bytes(gpg("--export", "archive"))
    (settings := tmp_path / "apt.conf").write_text(LAX_SETTINGS)
    monkeypatch.setattr(apt_client, "KEYRING", keyring)
    monkeypatch.setenv("APT_CONFIG", str(settings))  # the machine's own laxness must not count
    monkeypatch.setenv(apt_client.MIRROR_VARIABLE, f"file:{tmp_path}/mirror")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("LC_ALL", "C")

    def run(signer):
        release = write_suite(tmp_path / "mirror" / "dists" / RELEASE)
        if signer:
            gpg("-u", signer, "-o", release.with_name("InRelease"), "--clearsign", release)
        assert main(["cost", "--size=8x8", "--gpu=pi4", "--yes"]) == 3
        assert not list((tmp_path / "cache").glob("**/usr"))
        return capsys.readouterr().err

    return run


def write_suite(folder):
    architectures = sorted({"arm64", apt_client.host_architecture()})
    lines = [f"Suite: {folder.name}", f"Date: {formatdate(0, usegmt=True)}", "Components: main"]
    lines += [f"Architectures: {' '.join(architectures)}", "SHA256:"]
    for name in (f"main/binary-{each}/Packages" for each in architectures):
        (folder / name).parent.mkdir(parents=True)
        (folder / name).touch()
        lines.append(f" {hashlib.sha256(b'').hexdigest()} 0 {name}")
    (folder / "Release").write_text("\n".join(lines) + "\n")
    return folder / "Release"


@pytest.mark.parametrize("signer", [None, "stranger"])
def test_a_mirror_without_the_archives_signature_is_refused(cost_from_mirror, signer):
    message = cost_from_mirror(signer)
    assert "is not signed" in message and "Unable to locate" not in message


def test_the_same_mirror_is_searched_for_packages_once_it_is_signed(cost_from_mirror):
    message = cost_from_mirror("archive")
    assert "Unable to locate" in message and "not signed" not in message
