// Starts the page, and draws it whenever something has changed and at no other time.

import { connectControls } from "./controls.js";
import { element } from "./elements.js";
import { Screen } from "./screen.js";
import { State } from "./state.js";
import { unpack } from "./unpack.js";

/** @param {string} text */
function say(text) {
  Object.assign(element("message"), { textContent: text, hidden: !text });
}

async function start() {
  const canvas = element("picture", HTMLCanvasElement);
  const query = new URLSearchParams(location.search);
  const side = ["left", "right"].find((each) => each === query.get("side")?.toLowerCase());
  const asked = query.get("size")?.match(/^([1-9]\d{0,4})[x×]([1-9]\d{0,4})$/i);
  /** @type {Size | undefined} */
  const exact = asked ? [Number(asked[1]), Number(asked[2])] : undefined;
  if (exact) {
    document.body.classList.add("exact");
    Object.assign(canvas, { width: exact[0], height: exact[1] });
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
    event.preventDefault(); // asks for it back
    say("The browser has taken the GPU away. The picture returns when it gives it back.");
  });

  const state = new State(await unpack(element("scene").textContent ?? ""));
  state.mode = side ?? state.mode;
  const screen = new Screen(gl, state, exact);
  const refreshControls = connectControls(screen);
  const play = element("play", HTMLInputElement);
  let [isWanted, lastTime] = [false, 0];
  const draw = () => {
    isWanted = false;
    refreshControls();
    if (gl.isContextLost()) return;
    try {
      screen.draw();
      say("");
    } catch (error) {
      if (!gl.isContextLost()) say(/** @type {Error} */ (error).message);
    }
    if (!play.checked) return;
    const now = performance.now();
    state.seconds += (now - lastTime) / 1000;
    lastTime = now;
    state.changed();
  };
  state.onChange = () => {
    if (!isWanted) requestAnimationFrame(draw);
    isWanted = true;
  };
  play.onchange = () => {
    lastTime = performance.now();
    state.onChange();
  };
  canvas.addEventListener("webglcontextrestored", () => {
    screen.startOver();
    state.onChange();
  });
  new ResizeObserver(() => state.onChange()).observe(canvas);
  draw();
  document.body.classList.add("ready");
}

start().catch((error) => {
  say(error.message);
  document.body.classList.add("failed");
});
