// The state in the page's address, so that a link opens what its sender saw. Only numbers and known
// words are taken from it.

import { clamp } from "./vectors.js";

/** @typedef {import("./state.js").State} State */

const MAX_SECONDS = 1e9;
const MIN_INTERVAL_MS = 400; // Safari allows 100 changes of address in 30 seconds

/** `size=WxH`, if it is given. @param {URLSearchParams} query @returns {Size | undefined} */
export function fixedSizeIn(query) {
  const found = query.get("size")?.match(/^([1-9]\d{0,4})[x×]([1-9]\d{0,4})$/i);
  return found ? [Number(found[1]), Number(found[2])] : undefined;
}

/** @param {URLSearchParams} query @param {State} state */
export function readAddress(query, state) {
  /** @param {string} name */
  const number = (name) => Number(query.get(name)?.trim() || NaN);
  /** @type {(name: string, ...words: string[]) => string | undefined} */
  const word = (name, ...words) => words.find((each) => each === query.get(name)?.toLowerCase());
  const last = state.description.scenes.length - 1;
  state.open(clamp(Math.round(number("scene")) || 0, 0, last));
  state.mode = word("side", "left", "right") ?? word("show", "wipe", "difference") ?? "both";
  for (const name of query.keys()) state.settings.set(name, number(name));
  const [time, framed] = [number("time"), number("framed")].map((seconds) =>
    Math.abs(seconds) <= MAX_SECONDS ? seconds : null,
  );
  if (time !== null) Object.assign(state, { time, isPlaying: false });
  state.framedTime = word("framed", "clip") ? null : (framed ?? time);
}

/** Returns a function that brings the address up to date. @param {State} state @param {Size} [fixedSize] */
export function addressWriter(state, fixedSize) {
  let [written, isWaiting] = [queryOf(state, fixedSize), false];
  const write = () => {
    const query = isWaiting ? written : queryOf(state, fixedSize);
    if (query === written) return;
    [written, isWaiting] = [query, true];
    setTimeout(() => {
      isWaiting = false;
      write();
    }, MIN_INTERVAL_MS);
    try {
      history.replaceState(null, "", Object.assign(new URL(location.href), { search: query }));
    } catch {
      // A sandboxed frame may not change its address.
    }
  };
  return write;
}

/** @param {State} state @param {Size} [fixedSize] */
function queryOf({ index, scene, mode, settings, time, isPlaying, framedTime }, fixedSize) {
  const query = new URLSearchParams();
  /** @type {(name: string, value: number) => void} */
  const setNumber = (name, value) => query.set(name, String(Number(value.toPrecision(8))));
  if (index) setNumber("scene", index);
  if (mode !== "both") query.set(mode === "left" || mode === "right" ? "side" : "show", mode);
  if (fixedSize) query.set("size", fixedSize.join("x"));
  const hasTime = !isPlaying && Boolean(scene.duration || time !== scene.time);
  if (hasTime) setNumber("time", time);
  if (scene.sides.some((side) => side.framing) && framedTime !== (hasTime ? time : null)) {
    query.set("framed", String(framedTime ?? "clip"));
  }
  for (const [name, value] of settings.changed) setNumber(name, value);
  return query.toString();
}
