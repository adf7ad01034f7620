"""Makes assets/textures/ and assets/models/. Every maker is seeded, so a rerun changes nothing.

python tools/make_assets.py [NAME ...]
"""

import argparse
from collections.abc import Callable
from pathlib import Path

from asset_makers import (
    bricks,
    dungeon,
    ellipsoid,
    fern,
    koi,
    lantern,
    outdoors,
    peel,
    room,
    studio,
    teapot,
    wood,
)

ASSETS = Path(__file__).resolve().parent.parent / "assets"
MAKERS: dict[str, tuple[Callable[[Path], None], str]] = {
    "crate": (wood.make_crate, "textures"),
    "planks": (wood.make_planks, "textures"),
    "bricks": (bricks.make, "textures"),
    "peel": (peel.make, "textures"),
    "fern": (fern.make, "textures"),
    "dungeon": (dungeon.make, "textures"),
    "sunset": (outdoors.make_sunset, "textures"),
    "room": (room.make, "textures"),
    "studio": (studio.make, "textures"),
    "globe": (outdoors.make_globe, "textures"),
    "teapot": (teapot.make, "models"),
    "lantern": (lantern.make, "models"),
    "koi": (koi.make, "models"),
    "ellipsoid": (ellipsoid.make, "models"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the built-in textures and models.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(MAKERS)}")
    names = parser.parse_args().names or list(MAKERS)
    if unknown := [name for name in names if name not in MAKERS]:
        parser.error(f"there is no {unknown[0]}; choose from {', '.join(MAKERS)}")
    for name in names:
        make, folder = MAKERS[name]
        (ASSETS / folder).mkdir(exist_ok=True)
        make(ASSETS / folder)


if __name__ == "__main__":
    main()
