// Starts the page, and draws it whenever something has changed and at no other time.

import { addressWriter, fixedSizeIn, readAddress } from "./address.js";
import { Compositor } from "./compositor.js";
import { connectControls } from "./controls.js";
import { element } from "./elements.js";
import { State } from "./state.js";
import { unpack } from "./unpack.js";

const MAX_STEP_SECONDS = 1; // a hidden tab gets no frames, and goes on from where it was

/** @param {string} text */
function showMessage(text) {
  Object.assign(element("message"), { textContent: text, hidden: !text });
}

async function start() {
  const canvas = element("picture", HTMLCanvasElement);
  const query = new URLSearchParams(location.search);
  const fixedSize = fixedSizeIn(query);
  if (fixedSize) {
    document.body.classList.add("exact");
    Object.assign(canvas, { width: fixedSize[0], height: fixedSize[1] });
  }

  const gl = canvas.getContext("webgl2", {
    alpha: false,
    antialias: false,
    depth: false,
    preserveDrawingBuffer: true, // or "Save image" would find it empty
  });
  if (!gl)
    throw new Error("This page needs WebGL 2, which this browser lacks or has switched off.");
  if (!globalThis.DecompressionStream)
    throw new Error("This page needs a browser from 2023 or later.");
  canvas.addEventListener("webglcontextlost", (event) => {
    event.preventDefault(); // lets the browser restore the context
    showMessage("The browser has taken the GPU away. The picture returns when it gives it back.");
  });

  const state = new State(await unpack(element("scene").textContent ?? ""));
  readAddress(query, state);
  const compositor = new Compositor(gl, state, fixedSize);
  const refreshControls = connectControls(compositor);
  const writeAddress = addressWriter(state, fixedSize);
  let isFrameRequested = false;
  /** @type {{now: number, settings: object} | null} The last frame's, if the clock ran then. */
  let last = null;
  const draw = () => {
    const now = performance.now();
    if (state.isPlaying && last?.settings === state.settings) {
      state.time += Math.min((now - last.now) / 1000, MAX_STEP_SECONDS);
      state.revision++;
    }
    last = state.isPlaying ? { now, settings: state.settings } : null;
    isFrameRequested = false;
    if (gl.isContextLost()) return;
    try {
      refreshControls();
      compositor.draw();
      showMessage("");
      if (state.isPlaying) requestFrame();
    } catch (error) {
      if (!gl.isContextLost()) showMessage(/** @type {Error} */ (error).message);
    }
  };
  const requestFrame = () => {
    if (!isFrameRequested) requestAnimationFrame(draw);
    isFrameRequested = true;
  };
  state.onChange = () => {
    requestFrame();
    queueMicrotask(writeAddress); // once all of a gesture's changes are made
  };
  canvas.addEventListener("webglcontextrestored", () => {
    compositor.recreate();
    state.onChange();
  });
  new ResizeObserver(() => state.onChange()).observe(canvas);
  draw();
  document.body.classList.add("ready");
}

start().catch((error) => {
  showMessage(error.message);
  document.body.classList.add("failed");
});
