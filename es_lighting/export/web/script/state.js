// What the reader has chosen. Controls change it, and the screen and Measure read it.

import { firstCamera, viewOf, withFittedDepth } from "./camera.js";
import { posed } from "./posing.js";
import { same } from "./vectors.js";

export class State {
  mode = "both"; // or "wipe", "difference", "left" or "right"
  wipe = 0.5;
  seconds = 0;
  revision = 0; // rises whenever the sides need drawing again
  onChange = () => {};
  /** @type {Camera[]} Once moved; until then, each picture's shape has its own. */
  #cameras = [];
  /** @type {Control[]} */
  controls = [];

  /** @param {Description} description */
  constructor(description) {
    this.description = description;
    this.reset();
  }

  reset() {
    this.#cameras = [];
    this.controls = structuredClone(this.description.controls);
    this.changed();
  }

  changed() {
    this.revision++;
    this.onChange();
  }

  /** @param {number} side @param {Size} size @param {number} hold for a camera with none */
  view(side, size, hold = 0) {
    const own = this.description.sides[side];
    const camera = this.#cameras[side] ?? firstCamera(own, size);
    return viewOf({ ...camera, hold: camera.hold || hold }, size, own.anchor);
  }

  /** @param {Size} size @param {(camera: Camera, bounds: Bounds) => Camera} move */
  moveCameras(size, move) {
    const { sides, rules } = this.description;
    this.#cameras = sides.map(({ bounds }, side) =>
      withFittedDepth(move(this.view(side, size).camera, bounds), bounds, rules.deepestView),
    );
    this.changed();
  }

  /** @param {number} at a side @param {Frame} frame one of that side's @param {View} view */
  posed(at, frame, view) {
    const { sides, controls, rules } = this.description;
    const lights = sides[at].lights.map((light) => ({ ...light }));
    for (const [which, first] of controls.entries()) {
      const light = lights[first.light];
      for (const key of /** @type {const} */ (["position", "direction"])) {
        // What a side's own settings have changed stays as they have it.
        if (light && same(light[key], first[key])) light[key] = this.controls[which][key];
      }
    }
    return posed(frame, { side: sides[at], view, lights, seconds: this.seconds, rules });
  }
}
