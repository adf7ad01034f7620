"""Turns frames into GL calls, leaving out what is already bound, uploaded or drawn."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext

from es_lighting.gles.framebuffers import Canvas, begin_pass
from es_lighting.gles.passes import RenderPass
from es_lighting.renderer.frame import DepthMaps, Draw, FeedbackPass, Frame, Pass, Uniforms
from es_lighting.renderer.play.resources import Resources

_NO_TARGET = DepthMaps(1, 1)  # transform feedback draws nothing, yet needs a framebuffer


class PreparedDraw:
    """A draw with everything looked up."""

    def __init__(self, draw: Draw, resources: Resources) -> None:
        self.draw = draw
        self.program = program = resources.program(draw.program)
        self.vertex_array = resources.vertex_array(draw.vertices, program)
        used = program.uniforms
        samplers = [name for name in draw.textures if name in used and used[name].type.is_sampler]
        self.textures = [resources.texture(draw.textures[name]) for name in samplers]
        own = {**draw.uniforms, **{name: unit for unit, name in enumerate(samplers)}}
        self.uniforms = program.pack(own)
        self.inherited = program.uniforms.keys() - own.keys()
        self.setup = program, self.inherited, draw.state, self.textures, self.uniforms
        buffers = {each.buffer for each in draw.vertices.attributes.values()}
        self.streams = [(resources.upload(data), data) for data in buffers if data.capacity]

    def sync(self) -> None:
        """Uploads whichever of its buffers have changed."""
        for upload, data in self.streams:
            upload.sync(data)

    def use(self, into: RenderPass, inherited: Uniforms) -> None:
        into.use(self.program, self.draw.state, self.textures)
        self.program.set(inherited)
        self.program.load(self.uniforms)


def capture(passes: Sequence[FeedbackPass], resources: Resources) -> None:
    """Runs passes of transform feedback."""
    draws = [PreparedDraw(each.draw, resources) for each in passes]  # which uploads their textures
    outputs, prewarmer = [resources.feedback(each.output) for each in passes], resources.prewarmer
    for prepared in draws:
        prepared.sync()
    into = begin_pass(resources.layer(_NO_TARGET, 0).id, (1, 1))
    for each, prepared, output in zip(passes, draws, outputs, strict=True):
        program = each.draw.program
        with (
            prewarmer.first_draw(program, 0) if prewarmer.is_pending(program, 0) else nullcontext()
        ):
            prepared.use(into, {})
            output.capture(prepared.vertex_array, each.vertices, each.draw.instances)


class Player:
    """Its context must be current."""

    def __init__(self, resources: Resources) -> None:
        self._resources = resources
        self._prepared: dict[Draw, PreparedDraw] = {}
        self._prewarm: object = None
        self._drawn: tuple[Pass, ...] = ()  # whose targets still hold them
        self._captured: tuple[FeedbackPass, ...] = ()  # likewise

    def play(self, frame: Frame, canvas: Canvas) -> None:
        *layers, color_pass = frame.passes
        self.deform(frame)
        stale = [each for each in layers if each not in self._drawn]
        self._prepare(draw for each in (*stale, color_pass) for draw in each.draws)
        if color_pass.block:
            self._resources.attach_block(color_pass.block)
        if self._resources.prewarmer.fails_silently:
            for each in (*stale, color_pass):
                self._prewarm_draws(each.draws, each, frame, canvas)
        if (prewarm := (frame.prewarm, canvas.samples)) != self._prewarm:
            in_use = {draw.program for draw in color_pass.draws}
            self._prewarm_draws(
                (d for d in frame.prewarm if d.program not in in_use), color_pass, frame, canvas
            )
            self._prewarm = prewarm
        for each in (*stale, color_pass):
            with self._begin(each, frame, canvas) as into:
                self._draw(into, each)
        self._drawn = tuple(layers)
        self._resources.free_unused()

    def prewarm_next(self, frame: Frame, canvas: Canvas) -> bool:
        """Compile one of the programs that `play` would. Returns whether there was one."""
        color_pass = frame.passes[-1]
        draws = [(draw, each) for each in frame.passes for draw in each.draws]
        for draw, within in (*draws, *((draw, color_pass) for draw in frame.prewarm)):
            if self._resources.prewarmer.is_pending(
                draw.program, 0 if within.target else canvas.samples
            ):
                if color_pass.block:
                    self._resources.attach_block(color_pass.block)
                self._prepare([draw])
                self._prewarm_draws([draw], within, frame, canvas)
                self._drawn = ()
                return True
        return False

    def deform(self, frame: Frame) -> None:
        """Brings the frame's deformed meshes up to date."""
        if stale := [each for each in frame.feedback if each not in self._captured]:
            capture(stale, self._resources)
        self._captured = frame.feedback

    def _begin(
        self, each: Pass, frame: Frame, canvas: Canvas
    ) -> AbstractContextManager[RenderPass]:
        if each.target is None:
            return canvas.render_pass(clear=frame.background)
        maps, layer = each.target
        return nullcontext(begin_pass(self._resources.layer(maps, layer).id, (maps.side,) * 2))

    def _prewarm_draws(
        self, draws: Iterable[Draw], within: Pass, frame: Frame, canvas: Canvas
    ) -> None:
        """A triangle with each new program, which the pass proper then clears away."""
        prewarmer, samples = self._resources.prewarmer, 0 if within.target else canvas.samples
        for draw in draws:
            prepared = self._prepared.get(draw) or PreparedDraw(draw, self._resources)
            if prewarmer.is_pending(draw.program, samples):
                with (
                    prewarmer.first_draw(draw.program, samples),
                    self._begin(within, frame, canvas) as into,
                ):
                    prepared.use(into, within.uniforms)
                    prepared.vertex_array.draw(most_indices=3)

    def _prepare(self, draws: Iterable[Draw]) -> None:
        """Compiling and uploading now keeps both out of the passes."""
        before = self._prepared
        self._prepared = {
            draw: before.get(draw) or PreparedDraw(draw, self._resources) for draw in draws
        }
        for prepared in self._prepared.values():
            prepared.sync()

    def _draw(self, into: RenderPass, each: Pass) -> None:
        setup, inherited = None, None
        for draw in each.draws:
            prepared = self._prepared[draw]
            if prepared.setup != setup:
                setup, program = prepared.setup, prepared.program
                into.use(program, draw.state, prepared.textures)
                if (program, prepared.inherited) != inherited:
                    inherited = program, prepared.inherited
                    names = prepared.inherited & each.uniforms.keys()
                    program.set({name: each.uniforms[name] for name in names})
                program.load(prepared.uniforms)
            prepared.vertex_array.draw(draw.instances)
