// An exported frame, with whatever follows the camera and the lights worked out anew.

import { axesOf } from "./camera.js";
import { shadowsOf } from "./shadows.js";
import { add, distance, dot, less, lookAlong, product, unit } from "./vectors.js";

/** @typedef {{side: Side, view: View, lights: Light[], seconds: number, rules: Description["rules"]}} Pose */

/** @param {Frame} frame @param {Pose} given @returns {Frame} */
export function posed(frame, given) {
  const { side, view, rules } = given;
  const eye = view.camera.position;
  const lights = given.lights.map((light) =>
    light.follow_camera ? { ...light, position: eye, direction: view.forward } : light,
  );
  const slots = lights
    .map((light) => ({ ...light, position: less(light.position, side.anchor) }))
    .sort((a, b) => a.slot - b.slot);
  const shadows = side.casting && shadowsOf(side.casting, slots, rules);
  /** @type {Uniforms} */
  const uniforms = {
    ...frame.picture.uniforms,
    ...shadows?.uniforms,
    uViewProjection: view.matrix,
    uCamera: less(eye, side.anchor),
    uLightPosition: slots.flatMap((light) => light.position),
    uLightDirection: slots.flatMap((light) => light.direction),
  };
  if (uniforms.uModel) uniforms.uModelViewProjection = product(view.matrix, uniforms.uModel);

  const block = frame.picture.block?.slice();
  for (const { slot, position, direction } of slots) {
    block?.set(position, 4 * slot);
    block?.set(direction, 4 * (slots.length + slot));
  }
  const pose = { ...given, lights };
  const draws = farToNear(frame.picture.draws, view).map((draw) => followed(draw, pose));
  return { ...frame, picture: { draws, uniforms, block }, layers: shadows?.layers };
}

/** The blended draws change places among themselves. @param {Draw[]} draws @param {View} view */
function farToNear(draws, { forward }) {
  /** @param {Draw} draw */
  const depth = (draw) => dot(draw.centre ?? [], forward);
  const blended = draws.filter((draw) => draw.centre).sort((a, b) => depth(b) - depth(a));
  let next = 0;
  return draws.map((draw) => (draw.centre ? blended[next++] : draw));
}

/** @param {Draw} draw @param {Pose} pose */
function followed(draw, pose) {
  if (!draw.lamp && !draw.follows && !draw.uniforms.uModel) return draw;
  const uniforms = { ...draw.uniforms };
  if (draw.follows) {
    for (const [name, meaning] of Object.entries(draw.follows.meanings)) {
      uniforms[name] = supplied(meaning, draw.follows.model, pose);
    }
  }
  if (uniforms.uModel && !draw.follows?.meanings.uModelViewProjection) {
    uniforms.uModelViewProjection &&= product(pose.view.matrix, uniforms.uModel);
  }
  if (draw.lamp) {
    const { camera, size, focal } = pose.view;
    const scale = (distance(camera.position, camera.target) * Math.min(...size)) / focal;
    const centre = less(pose.lights[draw.lamp.light].position, pose.side.anchor);
    uniforms.uLamp = [...centre, draw.lamp.size * scale];
  }
  return { ...draw, uniforms };
}

/**
 * For a user's shader, which works in the true world: renderer/materials/custom/values.py.
 * @param {{kind: string, light: number}} meaning @param {Matrix} model @param {Pose} pose
 */
function supplied({ kind, light }, model, { view, lights, seconds, rules }) {
  const { camera, projection, size } = view;
  const turn = () => lookAlong(camera.position, axesOf(camera));
  if (kind === "uMVPMatrix") return product(projection, product(turn(), model));
  if (kind === "uVMatrix") return turn();
  const plain = {
    uPMatrix: projection,
    uCamera: camera.position,
    uResolution: size,
    uTime: [seconds],
  }[kind];
  if (plain) return plain;
  const { type, position, direction } = lights[light];
  const centre = model.slice(12, 15);
  const place =
    type === "directional" ? add(centre, direction, -rules.sunDistance * camera.far) : position;
  if (kind === "position") return place;
  if (kind === "towards") return unit(less(place, centre));
  return type === "point" ? unit(less(centre, place)) : direction;
}
