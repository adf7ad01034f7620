// What the reader has chosen. Controls change it, and the screen and Measure read it.

import { initialCamera, viewOf, withFittedDepth } from "./camera.js";
import { updatedFrame } from "./uniforms.js";
import { equals } from "./vectors.js";

export class State {
  mode = "both"; // or "wipe", "difference", "left" or "right"
  wipe = 0.5;
  seconds = 0;
  revision = 0; // rises whenever the sides need drawing again
  onChange = () => {};
  /** @type {Camera[]} Empty until the reader moves them. Until then, each is chosen by aspect ratio. */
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

  /** @param {number} side @param {Size} size @param {number} minAspect for a camera with none */
  view(side, size, minAspect = 0) {
    const described = this.description.sides[side];
    const camera = this.#cameras[side] ?? initialCamera(described, size);
    return viewOf({ ...camera, minAspect: camera.minAspect || minAspect }, size, described.origin);
  }

  /** @param {Size} size @param {(camera: Camera, bounds: Bounds) => Camera} move */
  moveCameras(size, move) {
    const { sides, constants } = this.description;
    this.#cameras = sides.map(({ bounds }, side) =>
      withFittedDepth(move(this.view(side, size).camera, bounds), bounds, constants.maxDepthRatio),
    );
    this.changed();
  }

  /** @param {number} at a side @param {Frame} frame one of that side's @param {View} view */
  updatedFrame(at, frame, view) {
    const { sides, controls, constants } = this.description;
    const lights = sides[at].lights.map((light) => ({ ...light }));
    for (const [index, initial] of controls.entries()) {
      const light = lights[initial.light];
      for (const key of /** @type {const} */ (["position", "direction"])) {
        // A value that this side overrides does not follow the sliders.
        if (light && equals(light[key], initial[key])) light[key] = this.controls[index][key];
      }
    }
    return updatedFrame(frame, { side: sides[at], view, lights, seconds: this.seconds, constants });
  }
}
