// The canvas: each side is drawn to its own render target, and then composited in the chosen mode.

import { Player } from "./player.js";
import { RenderTarget } from "./textures.js";

const MAX_PIXEL_RATIO = 2;

export class Compositor {
  /** @type {{target: RenderTarget, revision: number}[]} */
  #sides = [];

  /**
   * @param {WebGL2RenderingContext} gl @param {import("./state.js").State} state
   * @param {Size} [fixedSize] a size to draw at, just as `render` would
   */
  constructor(gl, state, fixedSize) {
    this.gl = gl;
    this.canvas = /** @type {HTMLCanvasElement} */ (gl.canvas);
    this.state = state;
    this.fixedSize = fixedSize;
    this.player = new Player(gl);
    state.posedMeshes = (side, pose) => this.player.posedMeshes(side, pose);
  }

  /** A lost context takes every GL object with it, so they are made again. */
  recreate() {
    this.player = new Player(this.gl);
    this.#sides = [];
  }

  /** The canvas's size, one pane's, and each pane's top left corner. */
  get layout() {
    const ratio = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
    const { clientWidth, clientHeight } = this.canvas;
    const [width, height] =
      this.fixedSize ??
      [clientWidth, clientHeight].map((css) => 2 * Math.ceil((css * ratio) / 2) || 2);
    const split = this.state.mode === "both";
    const stacked = split && width < 1.15 * height;
    /** @type {Size} */
    const pane = stacked ? [width, height >> 1] : [split ? width >> 1 : width, height];
    const corners = [[0, 0], ...(split ? [[width - pane[0], height - pane[1]]] : [])];
    return { width, height, pane, corners, stacked };
  }

  /** @param {number} side */
  view(side) {
    const minAspect = this.fixedSize ? 0 : this.state.description.constants.minAspect;
    return this.state.view(side, this.layout.pane, minAspect);
  }

  draw() {
    const { gl, canvas, player, state } = this;
    const { width, height, pane, corners } = this.layout;
    const { copy, heat } = state.description.panes;
    /** @type {(draw: Draw, sides: Record<string, number>) => () => void} */
    const prepareBlit = (draw, sides) => {
      const textures = { ...draw.textures };
      for (const [name, side] of Object.entries(sides))
        textures[name] = this.#renderSide(side, pane);
      return player.preparePass({ draws: [{ ...draw, textures }], uniforms: {} });
    };
    const shown = { left: [0], right: [1] }[state.mode] ?? [0, 1];
    const calls =
      state.mode === "difference"
        ? [prepareBlit(heat, { sPicture: 0, sOther: 1 })]
        : shown.map((sPicture) => prepareBlit(copy, { sPicture }));

    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    player.clear(null, [width, height]);
    for (const [at, call] of calls.entries()) {
      const [x, y] = corners[at] ?? corners[0];
      gl.viewport(x, height - y - pane[1], ...pane);
      if (at && state.mode === "wipe") {
        gl.enable(gl.SCISSOR_TEST);
        gl.scissor(Math.round((state.settings.get("wipe") / 100) * width), 0, width, height);
      }
      call();
    }
    gl.disable(gl.SCISSOR_TEST);
  }

  /** @param {number} side @param {Size} size */
  #renderSide(side, size) {
    const { state } = this;
    const frame = state.frames(side)[state.scene.sides[side].precision].visible;
    const old = this.#sides[side]?.target;
    if (String([old?.size, old?.samples]) !== String([size, frame.samples])) {
      const target = new RenderTarget(this.gl, size, frame.samples);
      old?.free();
      this.#sides[side] = { target, revision: -1 };
    }
    const rendered = this.#sides[side];
    if (rendered.revision !== state.revision) {
      const wireframe = Boolean(state.settings.get("wireframe"));
      const updated = state.updatedFrame(side, frame, this.view(side), wireframe);
      this.player.prepare(updated)(rendered.target);
      rendered.revision = state.revision;
    }
    return rendered.target.texture;
  }
}
