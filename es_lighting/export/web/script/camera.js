// The camera's matrices, and orbiting. It mirrors the renderer's view and the window's navigation.

import {
  add,
  basisFrom,
  clamp,
  columnsOf,
  compose,
  cross,
  DEGREE,
  distance,
  dot,
  multiply,
  normalize,
  orthographic,
  perspective,
  scale,
  subtract,
  transform,
  viewMatrixFrom,
} from "./vectors.js";

export const MAX_PITCH = 89;

/** @param {Camera} camera */
export const cameraBasis = (camera) =>
  basisFrom(subtract(camera.target, camera.position), camera.up);

/** The scene's own camera, as framed for the nearest aspect ratio. @param {Side} side @param {Size} size */
export function initialCamera({ cameras }, [width, height]) {
  const mismatches = cameras.map(({ aspect }) => Math.abs(Math.log((aspect * height) / width)));
  return cameras[mismatches.indexOf(Math.min(...mismatches))].camera;
}

/** @param {Camera} camera @param {Size} size @param {Vector} origin @param {number} orthoSetback @returns {View} */
export function viewOf(camera, size, origin, orthoSetback) {
  const { position, fov, ortho_height, near, far } = camera;
  const [aspect, axes] = [size[0] / size[1], cameraBasis(camera)];
  const widening = Math.max(camera.minAspect / aspect, 1);
  const half = (ortho_height ? ortho_height / 2 : Math.tan((fov * DEGREE) / 2)) * widening;
  const projection = (ortho_height ? orthographic : perspective)(half, aspect, near, far);
  return {
    camera,
    size,
    forward: axes[2],
    viewpoint: ortho_height ? add(position, axes[2], -half * orthoSetback) : position,
    focalLength: (size[1] / 2) * (ortho_height ? orthoSetback : 1 / half),
    projection,
    matrix: multiply(projection, viewMatrixFrom(subtract(position, origin), axes)),
  };
}

/** How far it looks down, in degrees. @param {Camera} camera */
export const pitchOf = (camera) =>
  -Math.asin(clamp(dot(cameraBasis(camera)[2], normalize(camera.up)), -1, 1)) / DEGREE;

/**
 * Orbits the target by two angles in degrees, and magnifies the view by `zoom`.
 * @param {Camera} camera @param {number} yaw @param {number} pitch @param {number} zoom
 * @returns {Camera}
 */
export function orbited(camera, yaw, pitch, zoom) {
  const { position, target, ortho_height } = camera;
  const range = distance(position, target) / (ortho_height ? 1 : zoom);
  return {
    ...camera,
    position: add(target, turnedForward(camera, yaw, pitch), -range),
    ortho_height: ortho_height && ortho_height / zoom,
  };
}

/** Rotates the camera without moving it. @param {Camera} camera @param {number} across @param {number} up */
export function aimed(camera, across, up) {
  const range = distance(camera.position, camera.target);
  return { ...camera, target: add(camera.position, turnedForward(camera, -across, -up), range) };
}

/** @param {Camera} camera @param {number} left @param {number} down */
function turnedForward(camera, left, down) {
  const [[right], worldUp] = [cameraBasis(camera), normalize(camera.up)];
  const yaw = left * DEGREE;
  const pitch = clamp(pitchOf(camera) + down, -MAX_PITCH, MAX_PITCH) * DEGREE;
  const horizontal = add(scale(cross(worldUp, right), Math.cos(yaw)), right, -Math.sin(yaw));
  return add(scale(horizontal, Math.cos(pitch)), worldUp, -Math.sin(pitch));
}

/** From its parent's coordinates to the world's. @param {Camera} camera @param {Matrix} parent */
export function posedCamera(camera, parent) {
  const [x, y, z] = columnsOf(parent);
  // A parent that is scaled away leaves it no direction.
  const matrix = dot(cross(x, y), z)
    ? parent
    : compose(parent.slice(12, 15), [0, 0, 0, 1], [1, 1, 1]);
  const [position, target, up] = [camera.position, camera.target, [...camera.up, 0]].map((vector) =>
    transform(matrix, vector).slice(0, 3),
  );
  return { ...camera, position, target, up };
}

/** @param {Camera} camera @param {Bounds} bounds @param {number} maxDepthRatio */
export function withFittedDepth(camera, { centre, radius }, maxDepthRatio) {
  const range = distance(camera.position, centre);
  const far = range + 4 * radius;
  return { ...camera, near: Math.max((range - radius) / 4, far / maxDepthRatio), far };
}

/** Azimuth and elevation, in degrees, of where a light comes from. @param {Vector} direction */
export function headingOf(direction) {
  const [x, y, z] = direction.map((part) => 0 - part);
  return [Math.atan2(x, z) / DEGREE, Math.atan2(y, Math.hypot(x, z)) / DEGREE];
}

/** @param {Vector} heading */
export function directionOf([azimuth, elevation]) {
  const [yaw, up] = [azimuth * DEGREE, clamp(elevation, -MAX_PITCH, MAX_PITCH) * DEGREE];
  return [-Math.sin(yaw) * Math.cos(up), -Math.sin(up), -Math.cos(yaw) * Math.cos(up)];
}
