"""Installs into the user's cache: Debian's arm64 Mesa, a Python to drive it, and an emulator."""

import os
import shutil
import struct
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from es_lighting.analysis.cost.drivers.apt_client import AptClient, find_mirror, host_architecture
from es_lighting.analysis.cost.drivers.gpus import GPUS, RELEASE, Gpu
from es_lighting.errors import DeviceError
from es_lighting.files import write_atomically
from es_lighting.progress import with_progress

DOWNLOAD_MB, DISK_MB = 150, 350
_LIBRARIES = "usr/lib/aarch64-linux-gnu"
_EMULATOR = "usr/bin/qemu-aarch64"
_PACKAGES = {
    RELEASE: [
        *("python3", "python3-numpy", "libblas3", "liblapack3"),
        *("libegl1", "libgles2", "libegl-mesa0", "mesa-drm-shim"),
    ],
    # Mesa 22, which Raspberry Pi OS Bookworm began with. It overlays the above, and uses its shims.
    "bookworm": [
        *("libegl-mesa0", "libgl1-mesa-dri", "libglapi-mesa", "libgbm1", "libllvm15"),
        *("libdrm-radeon1", "libdrm-nouveau2", "libxcb-dri2-0"),
    ],
}
# Three of V3D's identification registers. The shim has the Pi 4's, so a copy is patched for the 5.
_PI5_SHIM = GPUS["pi5"].shim
_PI4_IDENTITY = struct.pack("<3I", 0x00000E00, 0x04443356, 0x81001422)
_PI5_IDENTITY = struct.pack("<3I", 0x00000700, 0x07443356, 0x81001421)


def cache_folder() -> Path:
    configured = Path(os.environ.get("XDG_CACHE_HOME", ""))
    caches = configured if configured.is_absolute() else Path.home() / ".cache"
    return caches / "es-lighting/gpu-drivers"


def ensure_installed(gpu: Gpu, confirm: Callable[[str], None]) -> None:
    """Downloads what is missing, unless `confirm` raises. Each Mesa is installed atomically."""
    if _missing(gpu):
        _download(gpu, confirm)
    if gpu.shim == _PI5_SHIM and not _shim(_PI5_SHIM).exists():
        _make_pi5_shim()


def _download(gpu: Gpu, confirm: Callable[[str], None]) -> None:
    mirror = find_mirror()
    confirm(
        f"--gpu needs Debian's builds of the GPU drivers: a download of about {DOWNLOAD_MB} MB, "
        f"once, which takes {DISK_MB} MB in {cache_folder()}. Nothing else is installed."
    )
    try:
        with _download_lock():
            for release in _missing(gpu):
                downloads = cache_folder() / f"download-{release}"
                _install(AptClient(downloads, mirror, release), release, downloads)
                shutil.rmtree(downloads)
    except OSError as error:
        raise DeviceError(
            f"{cache_folder()}: cannot write here ({error.strerror}). Make room, or set "
            "XDG_CACHE_HOME to another folder."
        ) from error


def launch_command(gpu: Gpu) -> tuple[list[str], dict[str, str]]:
    """The command and environment of a Python whose EGL is this GPU's driver.

    It runs in `cache_folder()` with relative paths, since a search path cannot hold a colon.
    """
    root, mesa_root = RELEASE, gpu.release
    libraries = [f"{mesa_root}/{_LIBRARIES}"]
    libraries += [f"{root}/{_LIBRARIES}/{each}" for each in ("", "blas", "lapack")]
    shim = str(_shim(gpu.shim).relative_to(cache_folder()))
    is_emulated = (cache_folder() / root / _EMULATOR).exists()
    command = [
        *[f"{root}/{_EMULATOR}", "-cpu", "cortex-a72"] * is_emulated,
        f"{root}/{_LIBRARIES}/ld-linux-aarch64.so.1",
        *("--library-path", ":".join(libraries), "--preload", shim),
        f"{root}/usr/bin/python3",
    ]
    return command, {
        "LIBGL_DRIVERS_PATH": f"{mesa_root}/{_LIBRARIES}/dri",
        "MESA_LOADER_DRIVER_OVERRIDE": gpu.driver,
        "__EGL_VENDOR_LIBRARY_FILENAMES": f"{root}/usr/share/glvnd/egl_vendor.d/50_mesa.json",
        "PYTHONHOME": f"{root}/usr",
        "PYTHONNOUSERSITE": "1",
        "PYTHONPYCACHEPREFIX": str(cache_folder() / "bytecode"),
        "PYTHONUTF8": "1",
        **gpu.shim_settings,
    }


def _shim(name: str) -> Path:
    return cache_folder() / RELEASE / _LIBRARIES / f"lib{name}_noop_drm_shim.so"


def _make_pi5_shim() -> None:
    shim = b""
    with suppress(FileNotFoundError):
        shim = _shim("v3d").read_bytes()
    if (found := shim.count(_PI4_IDENTITY)) != 1:
        raise DeviceError(
            f"{_shim('v3d')}: the Pi 5's shim is made by changing the Pi 4's identification "
            f"registers in this file, but they were found {found} times, not once. Use --gpu pi4, "
            "and report this as a bug."
        )
    write_atomically(_shim(_PI5_SHIM), shim.replace(_PI4_IDENTITY, _PI5_IDENTITY))


def _missing(gpu: Gpu) -> list[str]:
    releases = dict.fromkeys((RELEASE, gpu.release))
    return [release for release in releases if not (cache_folder() / release).is_dir()]


@contextmanager
def _download_lock() -> Iterator[None]:
    """Waits for any other process that is downloading."""
    import fcntl

    cache_folder().mkdir(parents=True, exist_ok=True)
    with (cache_folder() / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _install(apt: AptClient, release: str, downloads: Path) -> None:
    names, is_base = list(_PACKAGES[release]), release == RELEASE
    if is_base and (host := host_architecture()) != "arm64":
        names.append(f"qemu-user:{host}")
    packages = apt.fetch(names, downloads / "packages", with_dependencies=is_base)
    root = downloads / "unpacked"
    shutil.rmtree(root, ignore_errors=True)
    root.mkdir()
    for package in with_progress(packages, "Unpacking"):
        _unpack(package, root)
    root.rename(cache_folder() / release)


def _unpack(package: Path, root: Path) -> None:
    """No script of the package's is run."""
    members = [f"./{_EMULATOR}"] * package.name.startswith("qemu")  # of some thirty emulators
    with subprocess.Popen(
        ["dpkg-deb", "--fsys-tarfile", package], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as reader:
        command = ["tar", "--extract", "--no-same-owner", "--file=-", *members]
        tar = subprocess.run(
            command, cwd=root, stdin=reader.stdout, capture_output=True, check=False
        )
    if reader.returncode or tar.returncode:
        package.unlink()
        raise DeviceError(
            f"{package.name} could not be unpacked into {cache_folder()}. Check that it has "
            f"{DISK_MB} MB free, and run this again."
        )
