// The chosen light's sliders, as viewer/state/sliders/ offers them.

import { aimed, directionOf, headingOf, STEEPEST } from "./camera.js";
import { copyOf } from "./elements.js";

/** @typedef {{label: string, range: number[], unit?: string, get: () => number, set: (value: number) => void}} Slider */

const KEY_STEPS = 80; // from end to end

/** @param {import("./screen.js").Screen} screen @param {Control} control @returns {Slider[]} */
export function slidersOf(screen, control) {
  const { state } = screen;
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
  if (!control.turns) return sliders;

  // A flashlight points where the camera does, which is the opposite of where it comes from.
  const isCamera = control.turns === "camera";
  const sign = isCamera ? -1 : 1;
  const angles = () => headingOf(isCamera ? screen.view(1).forward : control.direction);
  const labels = isCamera ? ["Aim across", "Aim up"] : ["Azimuth", "Elevation"];
  for (const [which, most] of [179.9, STEEPEST].entries()) {
    /** @param {number} value */
    const set = (value) => {
      const way = directionOf(angles().map((angle, at) => (at === which ? sign * value : angle)));
      if (isCamera) return state.moveCameras(screen.layout.pane, (camera) => aimed(camera, way));
      control.direction = way;
      state.changed();
    };
    const get = () => sign * angles()[which];
    sliders.push({ label: labels[which], range: [-most, most], unit: "°", get, set });
  }
  return sliders;
}

/** Its element, and a call that brings that up to date. @param {Slider} slider */
export function shownSlider({ label, range: [low, high], unit = "", get, set }) {
  const node = copyOf("slider");
  const [name, value] = node.querySelectorAll("span");
  const [input] = node.querySelectorAll("input");
  const digits = Math.max(0, Math.ceil(-Math.log10((high - low) / 800) - 1e-9));
  name.textContent = label;
  Object.assign(input, { min: low, max: high, oninput: () => set(input.valueAsNumber) });
  input.onkeydown = (event) => {
    // With step="any", some browsers' arrow keys go by whole units.
    const way = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!way || event.altKey || event.metaKey) return;
    event.preventDefault();
    input.valueAsNumber += (way * (high - low)) / KEY_STEPS / (event.shiftKey ? 10 : 1);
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
