"""The window's loop. It sleeps unless something has changed."""

import re
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from es_lighting.analysis.report.pictures.saving import save_picture
from es_lighting.device.windows.events import Key
from es_lighting.device.windows.window import Window
from es_lighting.errors import InputError
from es_lighting.files import unused_path
from es_lighting.formats.scenes.storage import SceneSource, save_scene
from es_lighting.renderer.play.resources import Resources
from es_lighting.viewer.drawing.screen import Screen
from es_lighting.viewer.input import actions
from es_lighting.viewer.input.controls import Controls
from es_lighting.viewer.input.handlers import Handlers
from es_lighting.viewer.layout import Layout, lay_out
from es_lighting.viewer.loading.file_watch import POLL_SECONDS
from es_lighting.viewer.loading.scene_loader import SLOW_LOAD_SECONDS, SceneLoader
from es_lighting.viewer.prewarming import Prewarmer
from es_lighting.viewer.state.sliders import refresh_sliders
from es_lighting.viewer.state.viewer_state import Request, ViewerState, ViewMode

NAME = "es-lighting"
_BOUNCE_TIME_SLICE = 0.03  # seconds of radiosity work between two polls of the input
_PROGRESS_STEP = 0.04


class Viewer:
    def __init__(
        self, window: Window, resources: Resources, state: ViewerState, handlers: Handlers
    ) -> None:
        self._window, self._state, self._handlers = window, state, handlers
        self._screen, self._controls = Screen(resources), Controls(state, self._click)
        self._loader = SceneLoader(state, partial(self._screen.panes.prepare, state))
        self._prewarmer = Prewarmer(state, self._screen.panes, self._update_session)
        if state.first_load:
            self._loader.await_first(state.first_load)
            state.first_load = None
        self._started = time.monotonic()
        self._played_until: float | None = None  # the clock when the scene's time last moved
        self._program_ran = False  # one of its handlers, since the last picture
        self._built: object = None  # what the sliders and the timeline were made for
        self._frames = 0
        self._running = self._needs_redraw = self._scene_is_new = True
        self._notices: set[str] = set()
        self._has_painted = self._wants_screenshot = False
        self._fitted_to: float | None = None  # the aspect ratio that the camera was fitted to
        self._printed: list[str] = []

    def run(self, frames: int | None) -> None:
        state, window = self._state, self._window
        if frames is None and not (self._handlers.on_frame or self._loader.is_busy):
            # There is no old picture to cover yet, so the loading screen can wait longer.
            self._prewarmer.start(loading_screen_delay=3 * SLOW_LOAD_SECONDS)
            self._needs_redraw = False
            self._prewarm(self._layout())
        while (
            self._running and not window.should_close and (frames is None or self._frames < frames)
        ):
            visible = min(window.framebuffer_size) > 0 and not window.minimized
            animated = visible and (frames is not None or self._is_animated())
            self._take_input(0 if animated else self._input_timeout(visible))
            if not visible or min(window.framebuffer_size) < 1:
                continue
            self._advance(self._layout(), animated=animated)
            if state.toast and time.monotonic() > state.toast_until:
                state.toast, self._needs_redraw = "", True

    def _advance(self, layout: Layout, *, animated: bool) -> None:
        self._play()
        if self._prewarmer.is_active:
            if self._needs_redraw and self._state.loading:
                self._draw(layout, timed=False)
            if not self._loader.is_busy:
                self._prewarm(layout)
            return
        if animated:
            self._animate()
        if self._needs_redraw or self._controls.has_held_key:
            self._draw(layout, timed=animated or self._controls.has_held_key)
        elif self._meter_wait() == 0:
            self._screen.meter.step()
            self._needs_redraw = self._screen.meter.difference is not None
        self._advance_bounced_light()

    def _prewarm(self, layout: Layout) -> None:
        self._needs_redraw |= self._prewarmer.step(layout)
        self._scene_is_new |= not self._prewarmer.is_active

    def _layout(self) -> Layout:
        width, height = self._window.framebuffer_size
        size = max(width, 1), max(height, 1)
        state = self._state
        return lay_out(
            size,
            self._window.scale,
            split=state.mode is ViewMode.SPLIT,
            timeline=state.session.has_timeline,
            pinned=state.session.pin is not None,
            controls=state.controls,
        )

    def _is_animated(self) -> bool:
        state = self._state
        runs = bool(self._handlers.on_frame) or state.orbiting or state.session.is_playing
        return runs and not state.paint_failed

    def _meter_wait(self) -> float | None:
        state = self._state
        busy = self._controls.is_dragging or state.errors or state.loading
        resting = state.show_stats and not busy and state.bounce_progress is None
        return self._screen.meter.wait(time.monotonic()) if resting else None

    def _input_timeout(self, visible: bool) -> float:
        state = self._state
        if self._loader.is_busy or (visible and self._prewarmer.is_active):
            return 0  # the loader waits instead
        if visible and (
            self._needs_redraw or self._controls.has_held_key or state.bounce_progress is not None
        ):
            return 0
        wait = self._meter_wait() if visible else None
        return POLL_SECONDS if wait is None else min(wait, POLL_SECONDS)

    def _take_input(self, timeout: float) -> None:
        state = self._state
        events = self._window.events(timeout)
        now, shown = time.monotonic(), self._messages()
        for event in events:
            if isinstance(event, Key) and self._program_takes(event):
                continue
            self._needs_redraw |= self._controls.handle(
                event, now, self._layout(), self._screen.hotspots
            )
        self._controls.advance(now)
        while state.requests:
            self._handle_request(state.requests.pop(0))
        # A load's name goes on the screen before its first picture can hold the window up.
        if shown == self._messages() and (reason := self._loader.poll(now)):
            self._invalidate()
            if reason == "first":  # the loading screen is already up
                self._prewarmer.start(loading_screen_delay=0)
            elif reason == "open":
                self._prewarmer.start(loading_screen_delay=SLOW_LOAD_SECONDS)
        self._needs_redraw |= shown != self._messages()
        self._window.set_cursor(self._controls.cursor(self._screen.hotspots))

    def _messages(self) -> object:
        state = self._state
        return state.toast, state.error_messages, state.loading, state.loading_is_slow

    def _program_takes(self, key: Key) -> bool:
        """A release is never taken, or a key that the window holds would stay down."""
        on_key = self._handlers.on_key
        return bool(on_key and self._call(on_key, key.name, key.pressed) and key.pressed)

    def _click(self, x: float, y: float) -> None:
        """It goes to the program if that wants it, and otherwise pins the point."""
        state, on_click, layout = self._state, self._handlers.on_click, self._layout()
        if (on_click or state.controls) and self._painted(layout):
            from es_lighting.viewer.input.clicks import hit_at

            scene_renderer = self._screen.panes.primary_renderer(state)
            hit = hit_at(scene_renderer, state.session.scene, layout, x, y)
            if on_click:
                self._call(on_click, hit)
            else:
                actions.pin(state, hit.position if hit else None)

    def _pin_most_different(self) -> None:
        state, panes, layout = self._state, self._screen.panes, self._layout()
        if self._painted(layout):
            from es_lighting.viewer.input.clicks import most_different

            panes.paint_both(state, layout)
            with panes.undecorated(state, layout):
                hit = most_different(*panes.scene_renderers, state.session.scene)
            if hit is not None:
                actions.pin(state, hit.position)
            elif state.click_explains:
                state.show_toast("Tap a point on an object to explain it.")
            else:
                state.show_toast("There is no object to explain in the middle of the picture.")

    def _painted(self, layout: Layout) -> bool:
        """Brings the pictures up to date with the scene, and returns whether they could be."""
        if self._prewarmer.is_active or self._state.loading_is_slow:
            return False
        self._paint(layout)
        return not self._state.paint_failed

    def _call(self, handler: Callable[..., object], *arguments: object) -> object:
        """One of the program's handlers, which may change anything in the scene."""
        session = self._state.session
        before = session.identity()
        result = handler(session.scene, *arguments)
        self._scene_is_new |= session.identity() != before
        self._state.mark_changed()
        self._needs_redraw = self._program_ran = True
        return result

    def _play(self) -> None:
        state, now = self._state, time.monotonic()
        plays = state.session.is_playing and not (state.paint_failed or self._prewarmer.is_active)
        if plays and self._played_until is not None:
            state.session.scene.time += now - self._played_until
        self._played_until = now if plays else None

    def _animate(self) -> None:
        if on_frame := self._handlers.on_frame:
            self._call(on_frame, time.monotonic() - self._started)
        self._state.mark_changed()
        self._needs_redraw = True

    def _draw(self, layout: Layout, *, timed: bool) -> None:
        state, screen, began = self._state, self._screen, time.monotonic()
        if not self._prewarmer.is_active:
            self._paint(layout)
            if layout != self._layout():  # the scene turned out to need a timeline, or none
                self._paint(layout := self._layout())
        screen.meter.follow(state, layout, began)
        moving = self._controls.is_dragging or self._controls.has_held_key
        screen.compose(state, layout, moving=moving)
        if self._wants_screenshot:
            self._wants_screenshot = False
            self._write(".png", lambda path: save_picture(screen.picture(layout), path))
            screen.compose(state, layout, moving=moving)
        self._window.swap()
        if timed:
            screen.meter.record_frame(time.monotonic() - began)
        self._frames += 1
        self._needs_redraw = False

    def _paint(self, layout: Layout) -> None:
        state, session, panes = self._state, self._state.session, self._screen.panes
        width, height = layout.pane_size
        if session.is_fitted and self._fitted_to != width / height:
            if self._fitted_to is None or not self._handlers.on_frame:  # it would hide motion
                session.fit(width / height)
                state.mark_changed()
            self._fitted_to = width / height
        failures = panes.paint(state, layout)
        if failures and (not self._has_painted or self._program_ran):
            raise next(iter(failures.values()))
        self._has_painted = not self._loader.awaits_first
        for side in (0, 1):
            state.errors.pop(side, None)
        state.errors |= {side: str(error) for side, error in failures.items()}
        self._print_new_errors()
        if not failures:
            self._update_session()
            self._update_notices()
        self._program_ran = False

    def _update_session(self) -> None:
        state, session = self._state, self._state.session
        builder = self._screen.panes.primary_renderer(state).builder
        batches = builder.batches
        built = batches.pose.duration, {batch.key.material for batch in batches.all}
        session.pose = batches.pose
        if self._program_ran and not batches.pose.duration:
            session.bounds = batches.bounds
        if self._scene_is_new or built != self._built:
            self._scene_is_new, self._built = False, built
            session.update_from(builder)
            refresh_sliders(session)
            self._window.set_title(f"{state.loading or session.title} - {NAME}")

    def _update_notices(self) -> None:
        """The renderer's notices come and go with their causes."""
        state, renderers = self._state, self._screen.panes.scene_renderers
        notices = {text for side in state.sides_shown for text in renderers[side].builder.notices}
        for text in self._notices - notices:
            state.withdraw_notice(text)
        for text in sorted(notices - self._notices):
            state.add_notice(text)
        self._notices = notices

    def _print_new_errors(self) -> None:
        messages = self._state.error_messages
        for message in messages:
            if message not in self._printed:
                print(f"{NAME}: {message}", file=sys.stderr, flush=True)
        self._printed = messages

    def _advance_bounced_light(self) -> None:
        """Give a time slice to any unfinished radiosity job, and show its progress."""
        state = self._state
        job = None if state.paint_failed else self._screen.panes.pending_bounce_job(state)
        shown = state.bounce_progress
        if job is not None:
            job.advance(_BOUNCE_TIME_SLICE)
            if job.is_done:
                state.mark_changed()
                self._needs_redraw = True
        if job is None or shown is None or job.share_done - shown > _PROGRESS_STEP:
            state.bounce_progress = job.share_done if job else None
            self._needs_redraw |= state.bounce_progress != shown

    def _invalidate(self) -> None:
        self._screen.panes.invalidate()
        self._screen.meter.live_ms, self._fitted_to = 0.0, None
        self._state.mark_changed()
        self._needs_redraw = self._scene_is_new = True

    def _handle_request(self, request: Request) -> None:
        state = self._state
        if isinstance(request, SceneSource):
            self._loader.open(request, time.monotonic())
        elif request == "explain":
            self._pin_most_different()
        elif request == "reset":
            self._loader.reset()
            self._invalidate()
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
            self._state.show_toast(str(error), alert=True)
        else:
            self._state.show_toast(f"Saved {path}")
            print(path, flush=True)
