"""The window's loop. It sleeps unless something has changed."""

import logging
import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from es_lighting.device.driver import DriverName
from es_lighting.device.windows.window import Window
from es_lighting.errors import InputError, log
from es_lighting.files import unused_path
from es_lighting.formats.scenes.gallery import DEFAULT_SCENE
from es_lighting.formats.scenes.storage import SceneName, SceneSource, save_scene
from es_lighting.gles.textures import Size
from es_lighting.lab.measure.sides import make_sides
from es_lighting.lab.report.pictures.saving import save_picture
from es_lighting.renderer.builder import check_shading
from es_lighting.renderer.painter import check_size
from es_lighting.renderer.play.resources import Resources
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder, checked_size, use_driver
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading
from es_lighting.viewer.drawing.screen import Screen
from es_lighting.viewer.input.actions import playlist_from
from es_lighting.viewer.input.controls import Controls
from es_lighting.viewer.layout import Layout, lay_out
from es_lighting.viewer.loading import sessions
from es_lighting.viewer.loading.file_watch import POLL_SECONDS
from es_lighting.viewer.loading.scene_loader import SceneLoader
from es_lighting.viewer.state.scene_sliders import refresh_sliders
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

OnFrame = Callable[[Scene, float], object]
_NAME = "es-lighting"


def view(
    scene: Scene | SceneName = DEFAULT_SCENE,
    size: Size = DEFAULT_SIZE,
    *,
    on_frame: OnFrame | None = None,
    shading: Shading | None = None,
    left: Sequence[str] = (),
    right: Sequence[str] = (),
    fullscreen: bool = False,
    frames: int | None = None,
    driver: DriverName = "auto",
    angle_dir: Folder | None = None,
) -> None:
    """Open the window, and return when it closes or has drawn `frames` frames.

    `on_frame(scene, seconds)` runs before each frame. The sliders and the camera change `scene`.
    """
    size = checked_size(size)
    use_driver(driver, angle_dir)
    state = first_state(
        scene if isinstance(scene, Scene) else SceneSource(scene), shading, left, right
    )
    run(state, size, fullscreen=fullscreen, frames=frames, on_frame=on_frame)


def first_state(
    scene: Scene | SceneSource, shading: Shading | None, left: Sequence[str], right: Sequence[str]
) -> ViewerState:
    """Loads and checks all that can be before a window opens."""
    check_shading(shading)
    sides = make_sides(left, right, shading)
    notices: list[str] = []
    with _overheard(notices.append):
        session = (
            sessions.adopt(scene) if isinstance(scene, Scene) else sessions.open_session(scene)
        )
    for side in sides:
        side.checked_scene(session.scene)
    state = ViewerState(session, sides, *playlist_from(session.source))
    if not (left or right):
        state.mode = {"per-vertex": ViewMode.LEFT, "per-fragment": ViewMode.RIGHT}.get(
            shading or "", ViewMode.SPLIT
        )
    if notices:
        state.say("\n".join(notices))
    return state


def run(
    state: ViewerState,
    size: Size,
    *,
    fullscreen: bool,
    frames: int | None,
    on_frame: OnFrame | None = None,
) -> None:
    with (
        Window(_NAME, size, fullscreen=fullscreen) as window,
        Resources(window.context) as resources,
    ):
        check_size(size, window.context.device.max_target_size)
        with _overheard(state.add_notice):
            Viewer(window, resources, state, on_frame).run(frames)
        window.context.check()


class Viewer:
    def __init__(
        self, window: Window, resources: Resources, state: ViewerState, on_frame: OnFrame | None
    ) -> None:
        self._window, self._state, self._on_frame = window, state, on_frame
        self._screen, self._controls = Screen(resources), Controls(state)
        self._loader = SceneLoader(state)
        self._home = state.session
        self._started = time.monotonic()
        self._frames = 0
        self._running = self._stale = self._scene_is_new = True
        self._paint_failed = self._wants_screenshot = False

    def run(self, frames: int | None) -> None:
        state, window = self._state, self._window
        while (
            self._running and not window.should_close and (frames is None or self._frames < frames)
        ):
            visible = min(window.framebuffer_size) > 0 and not window.minimized
            animated = visible and (frames is not None or self._is_animated())
            self._take_input(0 if animated else self._time_to_spare(visible))
            if not visible or min(window.framebuffer_size) < 1:
                continue
            layout = self._layout()
            if animated:
                self._animate()
            if self._stale or self._controls.is_gliding:
                self._draw(layout, timed=animated or self._controls.is_gliding)
            elif self._meter_wait() == 0:
                self._screen.meter.step()
                self._stale = self._screen.meter.settled
            if state.note and time.monotonic() > state.note_until:
                state.note, self._stale = "", True

    def _layout(self) -> Layout:
        width, height = self._window.framebuffer_size
        size = max(width, 1), max(height, 1)
        return lay_out(size, self._window.scale, split=self._state.mode is ViewMode.SPLIT)

    def _is_animated(self) -> bool:
        state = self._state
        has_callback = self._on_frame is not None and state.session.scene is self._home.scene
        runs = has_callback or state.orbiting or "uTime" in state.session.custom_inputs
        return runs and not self._paint_failed

    def _meter_wait(self) -> float | None:
        resting = not (self._controls.is_dragging or self._paint_failed)
        return (
            self._screen.meter.wait(time.monotonic()) if self._state.figures and resting else None
        )

    def _time_to_spare(self, visible: bool) -> float:
        if visible and (self._stale or self._controls.is_gliding):
            return 0
        wait = self._meter_wait() if visible else None
        return POLL_SECONDS if wait is None else min(wait, POLL_SECONDS)

    def _take_input(self, timeout: float) -> None:
        state = self._state
        events = self._window.events(timeout)
        now, shown = time.monotonic(), (state.note, state.error, state.loading)
        for event in events:
            self._stale |= self._controls.handle(event, now, self._layout(), self._screen.hotspots)
        self._controls.advance(now)
        while state.requests:
            self._carry_out(state.requests.pop(0))
        if self._loader.poll(now):
            self._start_over()
        self._stale |= shown != (state.note, state.error, state.loading)

    def _animate(self) -> None:
        session = self._state.session
        if self._on_frame is not None and session.scene is self._home.scene:
            before = session.outline()
            self._on_frame(session.scene, time.monotonic() - self._started)
            self._scene_is_new |= session.outline() != before
            if self._frames and not self._scene_is_new:
                session.follow(self._screen.panes.leading(self._state).builder.batches.bounds)
        self._state.mark_changed()
        self._stale = True

    def _draw(self, layout: Layout, *, timed: bool) -> None:
        state, screen, began = self._state, self._screen, time.monotonic()
        self._paint(layout, began - self._started)
        screen.meter.follow(state, layout, began)
        moving = self._controls.is_dragging or self._controls.is_gliding
        screen.compose(state, layout, moving=moving)
        if self._wants_screenshot:
            self._wants_screenshot = False
            self._write(".png", lambda path: save_picture(screen.picture(layout), path))
            screen.compose(state, layout, moving=moving)
        self._window.swap()
        if timed:
            screen.meter.note_frame(time.monotonic() - began)
        self._frames += 1
        self._stale = False

    def _paint(self, layout: Layout, seconds: float) -> None:
        state, panes = self._state, self._screen.panes
        try:
            panes.paint(state, layout, seconds)
        except InputError as error:
            if not self._frames or (self._on_frame and state.session.scene is self._home.scene):
                raise
            state.error, self._paint_failed = str(error), True
            return
        if self._paint_failed:
            state.error, self._paint_failed = "", False
        if self._scene_is_new:
            self._scene_is_new = False
            state.session.learn_from(panes.leading(state).builder)
            refresh_sliders(state.session)
            self._window.set_title(f"{state.session.title} - {_NAME}")

    def _start_over(self) -> None:
        self._screen.panes.forget()
        self._stale = self._scene_is_new = True

    def _carry_out(self, request: str | SceneSource) -> None:
        state = self._state
        if isinstance(request, SceneSource):
            self._loader.open(request)
        elif request == "home":
            self._loader.show(self._home)
            self._start_over()
        elif request == "reset":
            self._loader.reset()
            self._start_over()
        elif request == "save":
            self._write(".toml", lambda path: save_scene(state.session.as_shown(), path))
        elif request == "fullscreen":
            self._window.toggle_fullscreen()
        elif request == "screenshot":
            self._wants_screenshot = True
        elif request == "quit":
            self._running = False

    def _write(self, suffix: str, write: Callable[[Path], None]) -> None:
        """To a new file in the current folder."""
        path = unused_path(re.sub(r"[^\w-]+", "-", self._state.session.stem)[:60], suffix)
        try:
            write(path)
        except InputError as error:
            self._state.say(str(error), alert=True)
        else:
            self._state.say(f"Saved {path}")
            print(path, flush=True)


@contextmanager
def _overheard(listener: Callable[[str], None]) -> Iterator[None]:
    """Pass notices to `listener` as well as wherever they go anyway."""

    def hear(record: logging.LogRecord) -> bool:
        listener(record.getMessage())
        return True

    log.addFilter(hear)
    try:
        yield
    finally:
        log.removeFilter(hear)
