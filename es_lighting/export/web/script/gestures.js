// Touch, mouse and keyboard input on the canvas.

import { cameraBasis, orbited } from "./camera.js";
import { add, clamp, distance, dot, scale, subtract, transform } from "./vectors.js";

/** @typedef {import("./compositor.js").Compositor} Compositor */

/** @type {Record<string, Vector>} */
const ORBIT_KEYS = {
  ArrowLeft: [-0.1, 0],
  ArrowRight: [0.1, 0],
  ArrowUp: [0, 0.1],
  ArrowDown: [0, -0.1],
  "+": [0, 0, 0.9],
  "=": [0, 0, 0.9],
  "-": [0, 0, 1 / 0.9],
};

/** @param {Compositor} compositor */
export function connectOrbit(compositor) {
  const { canvas, state } = compositor;
  /** @param {Vector} move */
  const orbit = (move) =>
    state.moveCameras(compositor.layout.pane, (camera, bounds) => orbited(camera, bounds, move));
  onDrag(canvas, (from, to, other) => {
    const [x, y] = scale(subtract(to, from), Math.PI / canvas.clientHeight);
    orbit(other ? [0, 0, (distance(from, other) || 1) / (distance(to, other) || 1)] : [-x, y]);
  });
  canvas.onwheel = (event) => {
    event.preventDefault();
    orbit([0, 0, Math.exp(clamp(event.deltaY * (event.deltaMode ? 30 : 1), -200, 200) / 800)]);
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
    state.wipe = clamp((x - canvas.getBoundingClientRect().left) / canvas.clientWidth, 0, 1);
    state.onChange();
  });
}

/**
 * Lets a marker drag the chosen light across a side's view. Returns a function that positions it.
 * @param {HTMLElement} marker @param {Compositor} compositor @param {number} side
 * @param {() => Control | undefined} selected
 */
export function connectLightMarker(marker, compositor, side, selected) {
  const { canvas, state } = compositor;
  onDrag(marker, (from, to) => {
    const control = selected();
    if (!control) return;
    const { camera, focalLength } = compositor.view(side);
    const [right, up, forward] = cameraBasis(camera);
    const depth = dot(subtract(control.position, camera.position), forward);
    const [x, y] = scale(
      subtract(to, from),
      (depth / focalLength) * (canvas.width / canvas.clientWidth),
    );
    const moved = add(add(control.position, right, x), up, -y);
    control.position = moved.map((part, axis) => clamp(part, ...control.ranges[axis]));
    state.changed();
  });
  return () => {
    const [control, { width, height, pane, corners }] = [selected(), compositor.layout];
    const position = subtract(control?.position ?? [0, 0, 0], state.description.sides[side].origin);
    const [x, y, , w] = transform(compositor.view(side).matrix, position);
    const inView = Math.max(Math.abs(x), Math.abs(y)) < w;
    marker.hidden =
      !(control?.ranges.length && corners[side] && inView) || Boolean(compositor.fixedSize);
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
