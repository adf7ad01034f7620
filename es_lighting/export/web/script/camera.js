// The camera's matrices, and orbiting. It mirrors the renderer's view and the window's navigation.

import {
  add,
  basisFrom,
  clamp,
  cross,
  DEGREE,
  distance,
  dot,
  multiply,
  normalize,
  perspective,
  scale,
  subtract,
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

/** @param {Camera} camera @param {Size} size @param {Vector} origin @returns {View} */
export function viewOf(camera, size, origin) {
  const aspect = size[0] / size[1];
  const halfHeight = Math.tan((camera.fov * DEGREE) / 2) * Math.max(camera.minAspect / aspect, 1);
  const axes = cameraBasis(camera);
  const projection = perspective(halfHeight, aspect, camera.near, camera.far);
  const matrix = multiply(projection, viewMatrixFrom(subtract(camera.position, origin), axes));
  return {
    camera,
    size,
    forward: axes[2],
    focalLength: size[1] / 2 / halfHeight,
    projection,
    matrix,
  };
}

/**
 * Orbits the target by two angles in radians, and multiplies the distance to it by `zoom`.
 * @param {Camera} camera @param {Bounds} bounds @param {Vector} move
 */
export function orbited(camera, { radius }, [yaw, up, zoom = 1]) {
  const [right, , forward] = cameraBasis(camera);
  const worldUp = normalize(camera.up);
  const maxPitch = MAX_PITCH * DEGREE;
  const pitch = clamp(Math.asin(clamp(dot(forward, worldUp), -1, 1)) - up, -maxPitch, maxPitch);
  const horizontal = add(scale(cross(worldUp, right), Math.cos(yaw)), right, -Math.sin(yaw));
  const direction = add(scale(horizontal, Math.cos(pitch)), worldUp, Math.sin(pitch));
  const oldRange = distance(camera.position, camera.target);
  const range = clamp(
    oldRange * zoom,
    Math.min(radius / 1e3, oldRange),
    Math.max(radius * 1e3, oldRange),
  );
  return { ...camera, position: add(camera.target, direction, -range) };
}

/** Rotates the camera without moving it. @param {Camera} camera @param {Vector} direction */
export function aimed(camera, direction) {
  if (Math.abs(dot(direction, normalize(camera.up))) > 0.99999) return camera;
  return {
    ...camera,
    target: add(camera.position, direction, distance(camera.position, camera.target)),
  };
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
