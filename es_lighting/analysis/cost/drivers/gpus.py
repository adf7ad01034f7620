"""The GPUs whose shader compilers `cost` can run."""

from dataclasses import dataclass, field

RELEASE = "trixie"  # of Debian


@dataclass(frozen=True, eq=False)
class Gpu:
    title: str  # as in "On a Pi 4"
    renderer: str  # how the GL_RENDERER of Mesa's driver for it begins
    driver: str
    shim: str  # Mesa's stand-in for its kernel driver, which accepts all work and does none
    shim_settings: dict[str, str] = field(default_factory=dict)
    release: str = RELEASE  # whose Mesa is run
    peak_rate: float | None = None  # instructions a second, counting each lane; see docs/cost.md


GPUS = {
    "pi4": Gpu("a Pi 4", "V3D 4.2", "v3d", "v3d", peak_rate=16e9),
    "pi5": Gpu("a Pi 5", "V3D 7.1", "v3d", "v3d71", peak_rate=61.4e9),
    "adreno-630": Gpu(
        "an Adreno 630",
        "FD630",
        "msm",
        "freedreno",
        # The shim cannot report the fault count, which would look like a GPU reset.
        {"FD_GPU_ID": "630", "MESA_EXTENSION_OVERRIDE": "-GL_KHR_robustness -GL_EXT_robustness"},
    ),
    "mali-g57": Gpu("a Mali-G57", "Mali-G57", "panfrost", "panfrost", {"PAN_GPU_ID": "9093"}),
}
