// The canvas: each side is drawn to a target of its own, and then shown in the chosen way.

import { Player } from "./player.js";
import { Target } from "./textures.js";

const MOST_PIXEL_RATIO = 2;

export class Screen {
  /** @type {{target: Target, revision: number}[]} */
  #sides = [];

  /**
   * @param {WebGL2RenderingContext} gl @param {import("./state.js").State} state
   * @param {Size} [exact] a size to draw at, just as `render` would
   */
  constructor(gl, state, exact) {
    this.gl = gl;
    this.canvas = /** @type {HTMLCanvasElement} */ (gl.canvas);
    this.state = state;
    this.exact = exact;
    this.player = new Player(gl);
  }

  /** After a lost context, with which every GL object went. */
  startOver() {
    this.player = new Player(this.gl);
    this.#sides = [];
  }

  /** The canvas's size, one pane's, and each pane's top left corner. */
  get layout() {
    const ratio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
    const { clientWidth, clientHeight } = this.canvas;
    const [width, height] =
      this.exact ?? [clientWidth, clientHeight].map((css) => 2 * Math.ceil((css * ratio) / 2) || 2);
    const split = this.state.mode === "both";
    const stacked = split && width < 1.15 * height;
    /** @type {Size} */
    const pane = stacked ? [width, height >> 1] : [split ? width >> 1 : width, height];
    const corners = [[0, 0], ...(split ? [[width - pane[0], height - pane[1]]] : [])];
    return { width, height, pane, corners, stacked };
  }

  /** @param {number} side */
  view(side) {
    const hold = this.exact ? 0 : this.state.description.rules.heldAspect;
    return this.state.view(side, this.layout.pane, hold);
  }

  draw() {
    const { gl, canvas, player, state } = this;
    const { width, height, pane, corners } = this.layout;
    const { copy, heat } = state.description.panes;
    /** @type {(draw: Draw, sides: Record<string, number>) => () => void} */
    const showing = (draw, sides) => {
      const textures = { ...draw.textures };
      for (const [name, side] of Object.entries(sides)) textures[name] = this.#drawn(side, pane);
      return player.ready({ draws: [{ ...draw, textures }], uniforms: {} });
    };
    const shown = { left: [0], right: [1] }[state.mode] ?? [0, 1];
    const calls =
      state.mode === "difference"
        ? [showing(heat, { sPicture: 0, sOther: 1 })]
        : shown.map((sPicture) => showing(copy, { sPicture }));

    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    player.clear(null, [width, height]);
    for (const [at, call] of calls.entries()) {
      const [x, y] = corners[at] ?? corners[0];
      gl.viewport(x, height - y - pane[1], ...pane);
      if (at && state.mode === "wipe") {
        gl.enable(gl.SCISSOR_TEST);
        gl.scissor(Math.round(state.wipe * width), 0, width, height);
      }
      call();
    }
    gl.disable(gl.SCISSOR_TEST);
  }

  /** @param {number} side @param {Size} size */
  #drawn(side, size) {
    const { state } = this;
    const { frames, precision } = state.description.sides[side];
    const frame = frames[precision].seen;
    if (String(this.#sides[side]?.target.size) !== String(size)) {
      const target = new Target(this.gl, size, frame.samples);
      this.#sides[side]?.target.free();
      this.#sides[side] = { target, revision: -1 };
    }
    const held = this.#sides[side];
    if (held.revision !== state.revision) {
      this.player.prepare(state.posed(side, frame, this.view(side)))(held.target);
      held.revision = state.revision;
    }
    return held.target.texture;
  }
}
