// The chosen light's sliders, and the time's.

import { copyOf } from "./elements.js";
import { wrapped } from "./motion.js";

/**
 * @typedef {{label: string, range: number[], unit?: string, isLogarithmic?: boolean,
 *   get: () => number, set: (value: number) => void}} Slider
 */
/** @typedef {import("./state.js").State} State */

const KEY_STEPS = 80; // from end to end

/** @param {State} state @param {Control} control @returns {Slider[]} */
export function lightSliders(state, { light, rotates }) {
  const name = `light${light}`;
  const aims = rotates === "camera" ? ["across", "up"] : [];
  return [
    ...[..."xyz"].map((axis) => sliderFor(state, `${name}.${axis}`, `Light ${axis.toUpperCase()}`)),
    ...aims.map((way) => sliderFor(state, `aim.${way}`, `Aim ${way}`, { unit: "°" })),
    sliderFor(state, `${name}.azimuth`, "Azimuth", { unit: "°" }),
    sliderFor(state, `${name}.elevation`, "Elevation", { unit: "°" }),
    sliderFor(state, `${name}.reach`, "Reach", { isLogarithmic: true }),
  ].flat();
}

/**
 * A list of one slider, or of none if the scene lacks that setting.
 * @param {State} state @param {string} name @param {string} label @param {Partial<Slider>} more
 * @returns {Slider[]}
 */
export function sliderFor(state, name, label, more = {}) {
  const range = state.settings.range(name);
  const get = () => state.settings.get(name);
  return range ? [{ label, range, get, set: (value) => state.set(name, value), ...more }] : [];
}

/** Moving it stops the clock. @param {State} state @returns {Slider[]} */
export function timeSlider(state) {
  const { duration } = state.scene;
  /** @param {number} seconds */
  const set = (seconds) => {
    // At its very end, a clip has begun again.
    Object.assign(state, { time: Math.min(seconds, duration * (1 - 1e-6)), isPlaying: false });
    state.changed();
  };
  const get = () => wrapped(state.time, duration);
  return duration ? [{ label: "Time", range: [0, duration], unit: " s", get, set }] : [];
}

/** Returns the slider's element, and a function that refreshes it. @param {Slider} slider */
export function createSlider({ label, range, unit = "", isLogarithmic, get, set }) {
  const node = copyOf("slider");
  const [name, value] = node.querySelectorAll("span");
  const [input] = node.querySelectorAll("input");
  const [toTrack, fromTrack] = isLogarithmic ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = range.map((end) => toTrack(end));
  const move = () => set(fromTrack(input.valueAsNumber));
  name.textContent = label;
  Object.assign(input, { min: low, max: high, oninput: move });
  input.onkeydown = (event) => {
    // With step="any", some browsers' arrow keys go by whole units.
    const sign = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!sign || event.altKey || event.metaKey) return;
    event.preventDefault();
    input.valueAsNumber += (sign * (high - low)) / KEY_STEPS / (event.shiftKey ? 10 : 1);
    move();
  };
  const refresh = () => {
    const step = isLogarithmic ? get() / 30 : (high - low) / 800;
    const digits = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
    const shown = (Number(get().toFixed(digits)) + 0).toFixed(digits);
    input.valueAsNumber = toTrack(get());
    value.textContent = `${shown}${unit}`.replace("-", "−");
    input.setAttribute("aria-valuetext", value.textContent);
    input.style.setProperty("--along", String((input.valueAsNumber - low) / (high - low)));
  };
  refresh();
  return { node, refresh };
}
