// The chosen light's sliders, as viewer/state/sliders/ offers them.

import { aimed, directionOf, headingOf, MAX_PITCH } from "./camera.js";
import { copyOf } from "./elements.js";

/** @typedef {{label: string, range: number[], unit?: string, get: () => number, set: (value: number) => void}} Slider */

const KEY_STEPS = 80; // from end to end

/** @param {import("./compositor.js").Compositor} compositor @param {Control} control @returns {Slider[]} */
export function slidersOf(compositor, control) {
  const { state } = compositor;
  /** @type {Slider[]} */
  const sliders = control.ranges.map((range, axis) => ({
    label: `Light ${"XYZ"[axis]}`,
    range,
    get: () => control.position[axis],
    set: (value) => {
      control.position = control.position.map((part, at) => (at === axis ? value : part));
      state.changed();
    },
  }));
  if (!control.rotates) return sliders;

  // A flashlight points where the camera does, which is the opposite of where it comes from.
  const isCamera = control.rotates === "camera";
  const sign = isCamera ? -1 : 1;
  const angles = () => headingOf(isCamera ? compositor.view(1).forward : control.direction);
  const labels = isCamera ? ["Aim across", "Aim up"] : ["Azimuth", "Elevation"];
  for (const [axis, limit] of [179.9, MAX_PITCH].entries()) {
    /** @param {number} value */
    const set = (value) => {
      const direction = directionOf(
        angles().map((angle, at) => (at === axis ? sign * value : angle)),
      );
      if (isCamera)
        return state.moveCameras(compositor.layout.pane, (camera) => aimed(camera, direction));
      control.direction = direction;
      state.changed();
    };
    const get = () => sign * angles()[axis];
    sliders.push({ label: labels[axis], range: [-limit, limit], unit: "°", get, set });
  }
  return sliders;
}

/** Returns the slider's element, and a function that refreshes it. @param {Slider} slider */
export function createSlider({ label, range: [low, high], unit = "", get, set }) {
  const node = copyOf("slider");
  const [name, value] = node.querySelectorAll("span");
  const [input] = node.querySelectorAll("input");
  const digits = Math.max(0, Math.ceil(-Math.log10((high - low) / 800) - 1e-9));
  name.textContent = label;
  Object.assign(input, { min: low, max: high, oninput: () => set(input.valueAsNumber) });
  input.onkeydown = (event) => {
    // With step="any", some browsers' arrow keys go by whole units.
    const sign = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!sign || event.altKey || event.metaKey) return;
    event.preventDefault();
    input.valueAsNumber += (sign * (high - low)) / KEY_STEPS / (event.shiftKey ? 10 : 1);
    set(input.valueAsNumber);
  };
  const refresh = () => {
    input.valueAsNumber = get();
    value.textContent = `${(Number(get().toFixed(digits)) + 0).toFixed(digits)}${unit}`.replace(
      "-",
      "−",
    );
    input.setAttribute("aria-valuetext", value.textContent);
    input.style.setProperty("--along", String((input.valueAsNumber - low) / (high - low)));
  };
  refresh();
  return { node, refresh };
}
