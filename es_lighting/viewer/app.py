"""Opening the window on a scene."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager
from pathlib import Path

from es_lighting.analysis.measure.sides import Side, make_sides
from es_lighting.device.driver import DriverName
from es_lighting.device.windows.window import Window
from es_lighting.errors import InputError, log
from es_lighting.formats.scenes.gallery import DEFAULT_SCENE, GALLERY
from es_lighting.formats.scenes.storage import SceneName, SceneSource
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import check_shading
from es_lighting.renderer.play.resources import Resources
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder, checked_size, use_driver
from es_lighting.renderer.scene_renderer import check_size
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading
from es_lighting.viewer.input.handlers import NO_HANDLERS, Handlers, OnClick, OnFrame, OnKey
from es_lighting.viewer.loading import sessions
from es_lighting.viewer.loading.jobs import in_background
from es_lighting.viewer.loading.scene_loader import UPRIGHT_HINT
from es_lighting.viewer.loop import NAME, Viewer
from es_lighting.viewer.state import upright
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

LOAD_TIMEOUT = 1.0  # seconds of loading, after which the window opens and says that it is loading
# It says so for files this large too: they may be read at once, but their pictures take seconds.
_LARGE_BYTES = 4 * 2**20


def view(
    scene: Scene | SceneName = DEFAULT_SCENE,
    size: Size = DEFAULT_SIZE,
    *,
    on_frame: OnFrame | None = None,
    on_key: OnKey | None = None,
    on_click: OnClick | None = None,
    controls: bool = True,
    shading: Shading | None = None,
    left: Sequence[str] = (),
    right: Sequence[str] = (),
    fullscreen: bool = False,
    frames: int | None = None,
    driver: DriverName = "auto",
    angle_dir: Folder | None = None,
) -> None:
    """Open the window, and return when it closes or has drawn `frames` frames.

    `on_frame(scene, seconds)` runs before each frame. `on_key(scene, key, pressed)` returns True
    to keep a key from the window. `on_click(scene, hit)` gets a `Hit`, or None for the background.
    The sliders, the camera and the clock change `scene`. Without `controls`, it is shown alone.
    """
    size = checked_size(size)
    use_driver(driver, angle_dir)
    source = SceneSource(scene) if isinstance(scene, str | os.PathLike) else scene
    handlers = Handlers(on_frame, on_key, on_click)
    timeout = None if frames or any(handlers) else LOAD_TIMEOUT
    state = first_state(source, shading, left, right, timeout, controls=controls)
    if any(handlers):
        state.playlist, state.click_explains = [], on_click is None
    run(state, size, fullscreen=fullscreen, frames=frames, handlers=handlers)


def first_state(
    scene: Scene | SceneSource,
    shading: Shading | None,
    left: Sequence[str],
    right: Sequence[str],
    timeout: float | None = None,
    *,
    controls: bool = True,
) -> ViewerState:
    """Loads and checks all that can be before a window opens, or in `timeout` seconds."""
    check_shading(shading)
    if not controls:
        return _state_without_controls(scene, shading, bool(left or right))
    sides = make_sides(left, right, shading)
    notices: list[str] = []
    with _forwarding_notices(notices.append):
        state = _loaded(scene, sides, timeout)
    if upright.may_be_z_up(state.session.original):
        notices.append(UPRIGHT_HINT)
    if not (left or right):
        state.mode = {"per-vertex": ViewMode.LEFT, "per-fragment": ViewMode.RIGHT}.get(
            shading or "", ViewMode.SPLIT
        )
    if notices:
        state.show_toast("\n".join(notices))
    return state


def _state_without_controls(
    scene: Scene | SceneSource, shading: Shading | None, has_sides: bool
) -> ViewerState:
    if has_sides:
        raise InputError(
            "left, right: a window without controls has one pane, and so no sides. "
            "Change the scene itself, as with --set."
        )
    state = _loaded(scene, (Side((), shading),) * 2, None)
    state.controls, state.show_stats, state.mode, state.playlist = False, False, ViewMode.RIGHT, []
    return state


def _loaded(
    scene: Scene | SceneSource, sides: tuple[Side, Side], timeout: float | None
) -> ViewerState:
    def checked(session: Session) -> Session:
        for side in sides:
            side.checked_scene(session.scene)
        return session

    if not isinstance(scene, SceneSource):
        session = checked(sessions.adopt(scene))
    elif timeout is None or scene.name in GALLERY:
        session = checked(sessions.open_session(scene))
    else:
        load = in_background(lambda: checked(sessions.open_session(scene)))
        if not wait([load], timeout).done or _is_large(session := load.result()):
            empty = sessions.adopt(Scene(lights=[]))
            name = Path(scene.name).name
            return ViewerState(empty, sides, *_playlist(scene), loading=name, first_load=load)
    return ViewerState(session, sides, *_playlist(session.source))


def _is_large(session: Session) -> bool:
    return sum(file.stat().st_size for file in session.files if file.is_file()) > _LARGE_BYTES


def _playlist(source: SceneSource | None) -> tuple[list[SceneSource], int]:
    """The scenes that next and previous go through, and the place of the first one shown."""
    if source is None:
        return [], 0
    playlist = [SceneSource(name) for name in GALLERY]
    if (name := str(source.name).lower()) in GALLERY:
        playlist[GALLERY.index(name)] = source
        return playlist, GALLERY.index(name)
    return [source, *playlist], 0


def run(
    state: ViewerState,
    size: Size,
    *,
    fullscreen: bool,
    frames: int | None,
    handlers: Handlers = NO_HANDLERS,
) -> None:
    with (
        Window(NAME, size, fullscreen=fullscreen) as window,
        Resources(window.context) as resources,
    ):
        check_size(size, window.context.device.max_target_size)
        with _forwarding_notices(state.add_notice):
            Viewer(window, resources, state, handlers).run(frames)
        window.context.check()


@contextmanager
def _forwarding_notices(listener: Callable[[str], None]) -> Iterator[None]:
    """Pass notices to `listener` as well as wherever they go anyway."""

    def forward(record: logging.LogRecord) -> bool:
        listener(record.getMessage())
        return True

    log.addFilter(forward)
    try:
        yield
    finally:
        log.removeFilter(forward)
