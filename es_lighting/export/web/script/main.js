// Starts the page, and draws it whenever something has changed and at no other time.

import { Compositor } from "./compositor.js";
import { connectControls } from "./controls.js";
import { element } from "./elements.js";
import { State } from "./state.js";
import { unpack } from "./unpack.js";

/** @param {string} text */
function showMessage(text) {
  Object.assign(element("message"), { textContent: text, hidden: !text });
}

async function start() {
  const canvas = element("picture", HTMLCanvasElement);
  const query = new URLSearchParams(location.search);
  const side = ["left", "right"].find((each) => each === query.get("side")?.toLowerCase());
  const sizeMatch = query.get("size")?.match(/^([1-9]\d{0,4})[x×]([1-9]\d{0,4})$/i);
  /** @type {Size | undefined} */
  const fixedSize = sizeMatch ? [Number(sizeMatch[1]), Number(sizeMatch[2])] : undefined;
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
  state.mode = side ?? state.mode;
  const compositor = new Compositor(gl, state, fixedSize);
  const refreshControls = connectControls(compositor);
  const play = element("play", HTMLInputElement);
  let [isFrameRequested, lastTime] = [false, 0];
  const draw = () => {
    isFrameRequested = false;
    refreshControls();
    if (gl.isContextLost()) return;
    try {
      compositor.draw();
      showMessage("");
    } catch (error) {
      if (!gl.isContextLost()) showMessage(/** @type {Error} */ (error).message);
    }
    if (!play.checked) return;
    const now = performance.now();
    state.seconds += (now - lastTime) / 1000;
    lastTime = now;
    state.changed();
  };
  state.onChange = () => {
    if (!isFrameRequested) requestAnimationFrame(draw);
    isFrameRequested = true;
  };
  play.onchange = () => {
    lastTime = performance.now();
    state.onChange();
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
