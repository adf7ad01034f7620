// A camera as matrices, and its moves: renderer/world/view.py and viewer/state/navigation.py.

import {
  add,
  axesAlong,
  clamp,
  cross,
  DEGREE,
  distance,
  dot,
  less,
  lookAlong,
  perspective,
  product,
  scaled,
  unit,
} from "./vectors.js";

export const STEEPEST = 89;

/** @param {Camera} camera */
export const axesOf = (camera) => axesAlong(less(camera.target, camera.position), camera.up);

/** The scene's own camera, as framed for the nearest shape. @param {Side} side @param {Size} size */
export function firstCamera({ cameras }, [width, height]) {
  const gaps = cameras.map(({ aspect }) => Math.abs(Math.log((aspect * height) / width)));
  return cameras[gaps.indexOf(Math.min(...gaps))].camera;
}

/** @param {Camera} camera @param {Size} size @param {Vector} anchor @returns {View} */
export function viewOf(camera, size, anchor) {
  const aspect = size[0] / size[1];
  const halfHeight = Math.tan((camera.fov * DEGREE) / 2) * Math.max(camera.hold / aspect, 1);
  const axes = axesOf(camera);
  const projection = perspective(halfHeight, aspect, camera.near, camera.far);
  const matrix = product(projection, lookAlong(less(camera.position, anchor), axes));
  return { camera, size, forward: axes[2], focal: size[1] / 2 / halfHeight, projection, matrix };
}

/**
 * Around the target, in radians, and to `zoom` times the distance.
 * @param {Camera} camera @param {Bounds} bounds @param {Vector} move
 */
export function orbited(camera, { radius }, [across, up, zoom = 1]) {
  const [right, , forward] = axesOf(camera);
  const zenith = unit(camera.up);
  const most = STEEPEST * DEGREE;
  const pitch = clamp(Math.asin(clamp(dot(forward, zenith), -1, 1)) - up, -most, most);
  const level = add(scaled(cross(zenith, right), Math.cos(across)), right, -Math.sin(across));
  const way = add(scaled(level, Math.cos(pitch)), zenith, Math.sin(pitch));
  const before = distance(camera.position, camera.target);
  const away = clamp(before * zoom, Math.min(radius / 1e3, before), Math.max(radius * 1e3, before));
  return { ...camera, position: add(camera.target, way, -away) };
}

/** Turned on the spot. @param {Camera} camera @param {Vector} way */
export function aimed(camera, way) {
  if (Math.abs(dot(way, unit(camera.up))) > 0.99999) return camera;
  return { ...camera, target: add(camera.position, way, distance(camera.position, camera.target)) };
}

/** @param {Camera} camera @param {Bounds} bounds @param {number} deepest */
export function withFittedDepth(camera, { centre, radius }, deepest) {
  const away = distance(camera.position, centre);
  const far = away + 4 * radius;
  return { ...camera, near: Math.max((away - radius) / 4, far / deepest), far };
}

/** Azimuth and elevation, in degrees, of where a light comes from. @param {Vector} direction */
export function headingOf(direction) {
  const [x, y, z] = direction.map((part) => 0 - part);
  return [Math.atan2(x, z) / DEGREE, Math.atan2(y, Math.hypot(x, z)) / DEGREE];
}

/** @param {Vector} heading */
export function directionOf([azimuth, elevation]) {
  const [across, up] = [azimuth * DEGREE, clamp(elevation, -STEEPEST, STEEPEST) * DEGREE];
  return [-Math.sin(across) * Math.cos(up), -Math.sin(up), -Math.cos(across) * Math.cos(up)];
}
