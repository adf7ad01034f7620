// The numbers that a reader can change in a scene, each under the name that it has in the address.

import { headingOf, MAX_PITCH } from "./camera.js";
import { clamp } from "./vectors.js";

/** @typedef {{initial: number, range: number[], isWhole?: boolean}} Setting */

const MAX_AZIMUTH = 179.9; // at 180 a slider would jump to its other end
const MAX_ZOOM = 1000;

export class Settings {
  /** @type {Map<string, Setting>} */
  #known = new Map();
  /** @type {Map<string, number>} Those that differ from the scene's own. */
  changed = new Map();

  /** @param {Scene} scene */
  constructor({ controls, terms, specularModels }) {
    /** @type {(name: string, initial: number, range: number[], isWhole?: boolean) => unknown} */
    const define = (name, initial, range, isWhole) =>
      this.#known.set(name, { initial, range, isWhole });
    const [across, up] = [MAX_AZIMUTH, MAX_PITCH].map((limit) => [-limit, limit]);
    define("yaw", 0, [-180, 180]);
    define("pitch", 0, [-180, 180]);
    define("zoom", 1, [1 / MAX_ZOOM, MAX_ZOOM]);
    define("wipe", 50, [0, 100]);
    define("wireframe", 0, [0, 1], true);
    for (const term of terms) define(term, 1, [0, 1], true);
    define("highlight", 0, [0, Math.max(specularModels.length - 1, 0)], true);
    const numbers = controls.map(({ light }) => light);
    define("light", numbers[0] ?? 0, [0, numbers.at(-1) ?? 0], true);
    for (const { light, position, direction, ranges, rotates, reach, switches } of controls) {
      for (const [axis, range] of ranges.entries()) {
        define(`light${light}.${"xyz"[axis]}`, position[axis], range);
      }
      if (rotates === "light") {
        define(`light${light}.azimuth`, headingOf(direction)[0], across);
        define(`light${light}.elevation`, headingOf(direction)[1], up);
      } else if (rotates) {
        define("aim.across", 0, across);
        define("aim.up", 0, up);
      }
      if (reach) define(`light${light}.reach`, reach.initial, reach.range);
      if (switches) define(`light${light}.on`, 1, [0, 1], true);
    }
  }

  /** Undefined if the scene has no such setting. @param {string} name */
  range(name) {
    return this.#known.get(name)?.range;
  }

  /** @param {string} name */
  get(name) {
    return this.changed.get(name) ?? this.#known.get(name)?.initial ?? 0;
  }

  /** How far it is from the scene's own value. @param {string} name */
  change(name) {
    return this.get(name) - (this.#known.get(name)?.initial ?? 0);
  }

  /** Ignores an unknown name, and what is not a number. @param {string} name @param {number} value */
  set(name, value) {
    const setting = this.#known.get(name);
    if (!setting || !Number.isFinite(value)) return;
    const [low, high] = setting.range;
    const kept = clamp(setting.isWhole ? Math.round(value) : value, low, high);
    if (kept === setting.initial) this.changed.delete(name);
    else this.changed.set(name, kept);
  }
}
