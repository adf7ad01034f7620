// Fingers, the mouse and keys on the picture.

import { axesOf, orbited } from "./camera.js";
import { add, clamp, distance, dot, less, scaled, transform } from "./vectors.js";

/** @typedef {import("./screen.js").Screen} Shown */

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

/** @param {Shown} screen */
export function orbitBy(screen) {
  const { canvas, state } = screen;
  /** @param {Vector} move */
  const orbit = (move) =>
    state.moveCameras(screen.layout.pane, (camera, bounds) => orbited(camera, bounds, move));
  onDrag(canvas, (from, to, other) => {
    const [x, y] = scaled(less(to, from), Math.PI / canvas.clientHeight);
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

/** @param {HTMLElement} handle @param {Shown} screen */
export function wipeBy(handle, { canvas, state }) {
  onDrag(handle, (_, [x]) => {
    state.wipe = clamp((x - canvas.getBoundingClientRect().left) / canvas.clientWidth, 0, 1);
    state.onChange();
  });
}

/**
 * Lets a marker drag the chosen light across a side's view. Returns a call that places it.
 * @param {HTMLElement} marker @param {Shown} screen @param {number} side
 * @param {() => Control | undefined} chosen
 */
export function lightBy(marker, screen, side, chosen) {
  const { canvas, state } = screen;
  onDrag(marker, (from, to) => {
    const control = chosen();
    if (!control) return;
    const { camera, focal } = screen.view(side);
    const [right, up, forward] = axesOf(camera);
    const depth = dot(less(control.position, camera.position), forward);
    const [x, y] = scaled(less(to, from), (depth / focal) * (canvas.width / canvas.clientWidth));
    const moved = add(add(control.position, right, x), up, -y);
    control.position = moved.map((part, axis) => clamp(part, ...control.ranges[axis]));
    state.changed();
  });
  return () => {
    const [control, { width, height, pane, corners }] = [chosen(), screen.layout];
    const place = less(control?.position ?? [0, 0, 0], state.description.sides[side].anchor);
    const [x, y, , w] = transform(screen.view(side).matrix, place);
    const inView = Math.max(Math.abs(x), Math.abs(y)) < w;
    marker.hidden = !(control?.ranges.length && corners[side] && inView) || Boolean(screen.exact);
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
