// What the reader has chosen. Controls and the address change it, and the screen and Measure read it.

import { aimed, initialCamera, orbited, posedCamera, viewOf, withFittedDepth } from "./camera.js";
import { framedOn } from "./framing.js";
import { adjustedLight, posedLight, TERMS } from "./lights.js";
import { poseAt } from "./motion.js";
import { Settings } from "./settings.js";
import { updatedFrame } from "./uniforms.js";

/** @typedef {import("./motion.js").Pose} Pose */

const CAMERA_SETTINGS = ["yaw", "pitch", "zoom", "aim.across", "aim.up"];

export class State {
  index = 0; // of the scene
  mode = "both"; // or "wipe", "difference", "left" or "right"
  time = 0;
  isPlaying = false;
  /** @type {number | null} The moment that a camera with no position holds; null for the whole clip. */
  framedTime = null;
  revision = 0; // rises whenever the sides need drawing again
  onChange = () => {};
  /** @type {(side: Side, pose: Pose) => import("./framing.js").Positions[]} */
  posedMeshes = () => [];
  /** @type {{key: string, camera: Camera}[]} */
  #framed = [];

  /** @param {Description} description */
  constructor(description) {
    this.description = description;
    this.settings = new Settings(this.scene);
  }

  get scene() {
    return this.description.scenes[this.index];
  }

  /** The light whose sliders show. @returns {Control | undefined} */
  get control() {
    const { controls } = this.scene;
    return controls.find(({ light }) => light === this.settings.get("light")) ?? controls[0];
  }

  /** Shows a scene as it was written. @param {number} index */
  open(index) {
    this.index = index;
    this.settings = new Settings(this.scene);
    this.time = this.scene.time;
    this.framedTime = null;
    this.isPlaying = this.scene.duration > 0 && !matchMedia("(prefers-reduced-motion)").matches;
    this.changed();
  }

  /** @param {string} name @param {number} value */
  set(name, value) {
    this.settings.set(name, value);
    if (name === "wipe" || name === "light") this.onChange();
    else this.changed();
  }

  changed() {
    this.revision++;
    this.onChange();
  }

  /** @param {number} side */
  frames(side) {
    return this.scene.sides[side].frames[this.settings.get("highlight")];
  }

  /** Before the reader has moved it. @param {number} at a side @param {Size} size */
  ownCamera(at, size) {
    const side = this.scene.sides[at];
    const camera = initialCamera(side, size);
    if (!side.framing || this.framedTime === null) return camera;
    const key = String([this.index, this.framedTime, size]);
    const pose = this.#framed[at]?.key !== key && this.#pose(at, this.framedTime);
    if (pose) {
      const [aspect, { constants }] = [size[0] / size[1], this.description];
      const meshes = () => this.posedMeshes(side, pose);
      const framed = framedOn(camera, side.framing, pose, aspect, meshes, constants);
      this.#framed[at] = { key, camera: framed };
    }
    return this.#framed[at].camera;
  }

  /** @param {number} at a side @param {Size} size @param {number} minAspect for a camera with none */
  view(at, size, minAspect = 0) {
    const [{ cameraParent, bounds, origin }, { constants }] = [
      this.scene.sides[at],
      this.description,
    ];
    const [yaw, pitch, zoom, across, up] = CAMERA_SETTINGS.map((name) => this.settings.get(name));
    const isMoved = CAMERA_SETTINGS.some((name) => this.settings.change(name));
    let camera = this.ownCamera(at, size);
    if (isMoved) camera = aimed(orbited(camera, yaw, pitch, zoom), across, up);
    const parent = cameraParent && this.#pose(at)?.matrixOf(cameraParent);
    if (parent) camera = posedCamera(camera, parent);
    if (isMoved || this.#hasLeftItsFraming(at)) {
      camera = withFittedDepth(camera, bounds, constants.maxDepthRatio);
    }
    const held = { ...camera, minAspect: camera.minAspect || minAspect };
    return viewOf(held, size, origin, constants.orthoSetback);
  }

  /** @param {number} at a side */
  lights(at) {
    const [{ controls, sides }, pose] = [this.scene, this.#pose(at)];
    return sides[at].lights.map((light, index) => {
      const [posed, control] = [posedLight(light, pose), controls.find((it) => it.light === index)];
      const { reachTable } = this.description;
      return control ? adjustedLight(light, posed, control, this.settings, reachTable) : posed;
    });
  }

  /** @param {number} at a side @param {Frame} frame one of that side's @param {View} view @param {boolean} wireframe */
  updatedFrame(at, frame, view, wireframe = false) {
    return updatedFrame(frame, {
      side: this.scene.sides[at],
      view,
      lights: this.lights(at),
      termsOff: TERMS.filter((term) => this.settings.change(term)),
      wireframe,
      seconds: this.#timeOf(at, this.time),
      pose: this.#pose(at),
      constants: this.description.constants,
    });
  }

  /** @param {number} at a side */
  #hasLeftItsFraming(at) {
    return this.scene.sides[at].framing && (this.framedTime ?? this.time) !== this.time;
  }

  /** A side's settings may give it another time. @param {number} at @param {number} time */
  #timeOf(at, time) {
    return time + (this.scene.sides[at].time - this.scene.time);
  }

  /** @param {number} at a side */
  #pose(at, time = this.time) {
    const { motion } = this.scene.sides[at];
    return motion && poseAt(motion, this.#timeOf(at, time));
  }
}
