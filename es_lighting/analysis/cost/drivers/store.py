"""The drivers in the user's cache: Debian's arm64 Mesa, a Python to drive it, and an emulator."""

import os
import shutil
import struct
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from es_lighting.analysis.cost.drivers.apt import RELEASE, Apt, find_mirror, host_architecture
from es_lighting.analysis.cost.drivers.gpus import Gpu
from es_lighting.analysis.progress import with_progress
from es_lighting.errors import DeviceError

DOWNLOAD_MB, DISK_MB = 150, 350
_LIBRARIES = "usr/lib/aarch64-linux-gnu"
_EMULATOR = "usr/bin/qemu-aarch64-static"
_BACKPORTS = (
    "mesa-drm-shim libegl-mesa0 mesa-libgallium libgbm1 libdrm2 libdrm-amdgpu1 libdrm-common"
)
_PACKAGES = {
    25: [
        *("python3", "python3-numpy", "libblas3", "liblapack3", "libegl1", "libgles2"),
        *(f"{name}/{RELEASE}-backports" for name in _BACKPORTS.split()),
    ],
    # What Raspberry Pi OS Bookworm began with. It lies over the other, which has the shims.
    22: [
        *("libegl-mesa0", "libgl1-mesa-dri", "libglapi-mesa", "libgbm1"),
        *("libdrm-radeon1", "libdrm-nouveau2", "libxcb-dri2-0"),
    ],
}
# Three of the registers by which a V3D says what it is. The shim knows only the Pi 4's.
_PI4_IDENTITY = struct.pack("<3I", 0x00000E00, 0x04443356, 0x81001422)
_PI5_IDENTITY = struct.pack("<3I", 0x00000700, 0x07443356, 0x81001421)


def folder() -> Path:
    chosen = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (chosen if chosen.is_absolute() else Path.home() / ".cache") / "es-lighting/gpu-drivers"


def provide(gpu: Gpu, ask: Callable[[str], None]) -> None:
    """Downloads what is missing, unless `ask` raises. A part appears whole or not at all."""
    if not _missing(gpu):
        return
    mirror = find_mirror()
    ask(
        f"--gpu needs Debian's builds of the GPU drivers: a download of about {DOWNLOAD_MB} MB, "
        f"once, which takes {DISK_MB} MB in {folder()}. Nothing else is installed."
    )
    try:
        with _turn():
            if missing := _missing(gpu):
                work = folder() / "download"
                apt = Apt(work, mirror)
                for mesa in missing:
                    _install(apt, mesa, work)
                shutil.rmtree(work)
    except OSError as error:
        raise DeviceError(
            f"{folder()}: cannot write here ({error.strerror}). Make room, or set XDG_CACHE_HOME "
            "to another folder."
        ) from error


def python_on(gpu: Gpu) -> tuple[list[str], dict[str, str]]:
    """The command and environment of a Python whose EGL is this GPU's driver.

    It runs in `folder()`, since lists of paths cannot hold every name that this may have.
    """
    root, own = _name(25), _name(gpu.mesa)
    libraries = [f"{own}/{_LIBRARIES}", f"{root}/lib/aarch64-linux-gnu"]
    libraries += [f"{root}/{_LIBRARIES}/{each}" for each in ("", "blas", "lapack")]
    is_emulated = (folder() / root / _EMULATOR).exists()
    command = [
        *[f"{root}/{_EMULATOR}", "-cpu", "cortex-a72"] * is_emulated,
        f"{root}/lib/aarch64-linux-gnu/ld-linux-aarch64.so.1",
        *("--library-path", ":".join(libraries), "--preload", f"{root}/{_shim(gpu.shim)}"),
        f"{root}/usr/bin/python3.11",
    ]
    return command, {
        "LIBGL_DRIVERS_PATH": f"{own}/{_LIBRARIES}/dri",
        "MESA_LOADER_DRIVER_OVERRIDE": gpu.driver,
        "__EGL_VENDOR_LIBRARY_FILENAMES": f"{root}/usr/share/glvnd/egl_vendor.d/50_mesa.json",
        "PYTHONHOME": f"{root}/usr",
        "PYTHONNOUSERSITE": "1",
        "PYTHONPYCACHEPREFIX": str(folder() / "bytecode"),
        "PYTHONUTF8": "1",
        **gpu.shim_settings,
    }


def _name(mesa: int) -> str:
    return f"mesa-{mesa}"


def _shim(name: str) -> str:
    return f"{_LIBRARIES}/lib{name}_noop_drm_shim.so"


def _missing(gpu: Gpu) -> list[int]:
    return [mesa for mesa in {25, gpu.mesa} if not (folder() / _name(mesa)).is_dir()]


@contextmanager
def _turn() -> Iterator[None]:
    """Waits for any other process that is downloading."""
    import fcntl

    folder().mkdir(parents=True, exist_ok=True)
    with (folder() / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _install(apt: Apt, mesa: int, work: Path) -> None:
    names, is_base = list(_PACKAGES[mesa]), mesa == 25
    if is_base and (host := host_architecture()) != "arm64":
        names.append(f"qemu-user-static:{host}")
    packages = apt.fetch(names, work / _name(mesa), with_dependencies=is_base)
    root = work / "unpacked"
    shutil.rmtree(root, ignore_errors=True)
    root.mkdir()
    for package in with_progress(packages, "Unpacking"):
        _unpack(package, root)
    if is_base:
        shim = (root / _shim("v3d")).read_bytes()
        if shim.count(_PI4_IDENTITY) == 1:
            (root / _shim("v3d71")).write_bytes(shim.replace(_PI4_IDENTITY, _PI5_IDENTITY))
    root.rename(folder() / _name(mesa))


def _unpack(package: Path, root: Path) -> None:
    """No script of the package's is run."""
    only = [f"./{_EMULATOR}"] * package.name.startswith("qemu")  # of some thirty emulators
    with subprocess.Popen(
        ["dpkg-deb", "--fsys-tarfile", package], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as reader:
        command = ["tar", "--extract", "--no-same-owner", "--file=-", *only]
        tar = subprocess.run(
            command, cwd=root, stdin=reader.stdout, capture_output=True, check=False
        )
    if reader.returncode or tar.returncode:
        package.unlink()
        raise DeviceError(
            f"{package.name} could not be unpacked into {folder()}. Check that it has {DISK_MB} MB "
            "free, and run this again."
        )
