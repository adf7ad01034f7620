// Touch, mouse and keyboard input on the canvas.

import { cameraBasis, MAX_PITCH, pitchOf } from "./camera.js";
import { wrapped } from "./motion.js";
import { add, clamp, distance, dot, scale, subtract, transform } from "./vectors.js";

/** @typedef {import("./compositor.js").Compositor} Compositor */

/** @type {Record<string, Vector>} */
const ORBIT_KEYS = {
  ArrowLeft: [-6, 0],
  ArrowRight: [6, 0],
  ArrowUp: [0, 6],
  ArrowDown: [0, -6],
  "+": [0, 0, 1.1],
  "=": [0, 0, 1.1],
  "-": [0, 0, 1 / 1.1],
};

/** @param {Compositor} compositor */
export function connectOrbit(compositor) {
  const { canvas, state } = compositor;
  /** @param {Vector} move */
  const orbit = ([yaw, pitch, zoom = 1]) => {
    const { settings } = state;
    const own = pitchOf(state.ownCamera(1, compositor.layout.pane));
    settings.set("yaw", wrapped(settings.get("yaw") + yaw + 180, 360) - 180);
    if (pitch) {
      settings.set(
        "pitch",
        clamp(settings.get("pitch") + pitch, -MAX_PITCH - own, MAX_PITCH - own),
      );
    }
    state.set("zoom", settings.get("zoom") * zoom);
  };
  onDrag(canvas, (from, to, other) => {
    const [x, y] = scale(subtract(to, from), 180 / canvas.clientHeight);
    orbit(other ? [0, 0, (distance(to, other) || 1) / (distance(from, other) || 1)] : [-x, y]);
  });
  canvas.onwheel = (event) => {
    event.preventDefault();
    orbit([0, 0, Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 800)]);
  };
  canvas.onkeydown = (event) => {
    if (!ORBIT_KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    orbit(ORBIT_KEYS[event.key]);
  };
}

/** @param {HTMLElement} handle @param {Compositor} compositor */
export function connectWipe(handle, { canvas, state }) {
  onDrag(handle, (_, [x]) => {
    state.set("wipe", (100 * (x - canvas.getBoundingClientRect().left)) / canvas.clientWidth);
  });
}

/**
 * Lets a marker drag the chosen light across a side's view. Returns a function that positions it.
 * @param {HTMLElement} marker @param {Compositor} compositor @param {number} side
 */
export function connectLightMarker(marker, compositor, side) {
  const { canvas, state } = compositor;
  const chosen = () => (state.control?.ranges.length ? state.control.light : -1);
  onDrag(marker, (from, to) => {
    const light = state.lights(side)[chosen()];
    if (!light) return;
    const { camera, viewpoint, focalLength } = compositor.view(side);
    const [right, up, forward] = cameraBasis(camera);
    const depth = dot(subtract(light.position, viewpoint), forward);
    const [x, y] = scale(
      subtract(to, from),
      (depth / focalLength) * (canvas.width / canvas.clientWidth),
    );
    for (const [axis, step] of add(scale(right, x), up, -y).entries()) {
      const name = `light${chosen()}.${"xyz"[axis]}`;
      state.set(name, state.settings.get(name) + step);
    }
  });
  return () => {
    const [light, { width, height, pane, corners }] = [
      state.lights(side)[chosen()],
      compositor.layout,
    ];
    const position = subtract(light?.position ?? [0, 0, 0], state.scene.sides[side].origin);
    const [x, y, , w] = transform(compositor.view(side).matrix, position);
    const inView = Math.max(Math.abs(x), Math.abs(y)) < w;
    marker.hidden = !(light && corners[side] && inView) || Boolean(compositor.fixedSize);
    if (marker.hidden) return;
    marker.style.left = `${(100 * (corners[side][0] + (pane[0] * (1 + x / w)) / 2)) / width}%`;
    marker.style.top = `${(100 * (corners[side][1] + (pane[1] * (1 - y / w)) / 2)) / height}%`;
  };
}

/** @param {HTMLElement} node @param {(from: Vector, to: Vector, other?: Vector) => void} move */
function onDrag(node, move) {
  /** @type {Map<number, Vector>} */
  const pointers = new Map();
  node.onpointerdown = ({ pointerId, clientX, clientY, button, isTrusted }) => {
    if (button) return;
    if (isTrusted) node.setPointerCapture(pointerId);
    pointers.set(pointerId, [clientX, clientY]);
  };
  node.onpointermove = ({ pointerId, clientX, clientY }) => {
    const from = pointers.get(pointerId);
    if (!from) return;
    pointers.delete(pointerId);
    move(from, [clientX, clientY], [...pointers.values()][0]);
    pointers.set(pointerId, [clientX, clientY]);
  };
  for (const end of /** @type {const} */ (["pointerup", "pointercancel", "lostpointercapture"])) {
    node.addEventListener(end, ({ pointerId }) => pointers.delete(pointerId));
  }
}
