// What description.py and its helpers write, once unpack.js has resolved its references.

type Vector = number[];
type Matrix = number[]; // 4x4, by columns
type Size = [width: number, height: number];
type Uniforms = Record<string, number[]>;
type Numbers = Float32Array | Uint32Array | Uint16Array | Uint8Array;
type Precision = "highp" | "mediump";
type Wrap = "repeat" | "clamp" | "mirror";

interface ProgramText {
  vertex: string;
  fragment: string;
  captured: string[]; // the outputs that transform feedback keeps
  needsLastVertex: boolean; // as the provoking vertex of its flat varyings
}

interface TextureData {
  wraps: Wrap[];
  filters: ("NEAREST" | "LINEAR")[]; // or any other of GL's, as min and mag filter
  srgb: boolean;
  pictures: ImageBitmap[]; // the colours; then, if there is one, a grey picture for alpha
  levels: { size: Size; faces: Numbers[] }[]; // if it has no pictures
}

interface DepthMaps {
  side: number;
  layers: number;
}

interface DataTexture {
  texels: Float32Array;
  side: number;
}

interface MovingRows {
  rows: number[]; // of a pose. As a buffer, it holds those instances' records.
}

interface FeedbackOutput {
  capacity: number; // in bytes
}

type BufferData = Numbers | MovingRows | FeedbackOutput;

interface Vertices {
  attributes: Record<
    string,
    { buffer: BufferData; size: number; offset: number; stride: number; per_instance: boolean }
  >;
  indices: Numbers | null;
}

interface DrawState {
  depth_test: boolean;
  depth_write: boolean;
  cull: "back" | "front" | null;
  clockwise: boolean;
  blend: boolean;
  write: string;
  depth_offset: number;
}

interface Draw {
  program: ProgramText;
  vertices: Vertices;
  instances: number;
  state: DrawState;
  uniforms: Uniforms;
  textures: Record<
    string,
    TextureData | DataTexture | DepthMaps | { target: number; id: WebGLTexture }
  >;
  centre?: Vector | null; // of a blended draw
  lamp?: { light: number; size: number };
  dynamic?: DynamicInputs;
  withoutAmbient?: Uniforms; // those that differ with that term off
  moving?: MovingRows;
  meshCentre?: Vector | null; // of a blended draw that moves
  records?: Float32Array; // of its moving instances, in the present pose
  isWireframe?: boolean;
}

interface DynamicInputs {
  model: Matrix;
  origin: Vector;
  semantics: Record<string, { input: string; lights: (number | null)[] }>;
}

interface Pass {
  draws: Draw[];
  uniforms: Uniforms;
  block?: Float32Array | null;
}

interface FeedbackPass {
  draw: Draw;
  vertices: number; // of each instance
  output: FeedbackOutput;
  deformation: Deformation;
}

interface Frame {
  samples: number;
  background: Vector;
  picture: Pass;
  feedback: FeedbackPass[];
  pose?: import("./motion.js").Pose | null;
  layers?: { maps: DepthMaps; layer: number; pass: Pass }[];
}

interface Camera {
  position: Vector;
  target: Vector;
  up: Vector;
  fov: number;
  near: number;
  far: number;
  ortho_height: number | null;
  minAspect: number; // a narrower picture gets a taller view, so that it shows as much across
}

interface View {
  camera: Camera;
  size: Size;
  forward: Vector;
  viewpoint: Vector; // the eye, or if orthographic a point very far behind it
  focalLength: number;
  projection: Matrix;
  matrix: Matrix; // view-projection, for positions relative to the floating origin
}

interface LightValues {
  position: Vector;
  direction: Vector;
  attenuation: Vector;
}

interface Light extends LightValues {
  type: "directional" | "point" | "spot";
  outer_angle: number;
  follow_camera: boolean;
  slot: number; // in the shaders' arrays
  carried: ({ parent: Attachment } & LightValues) | null; // in a moving parent's coordinates
  isOff?: boolean;
  newAttenuation?: Vector; // from the Reach slider
}

interface Bounds {
  centre: Vector;
  half_size: Vector;
  radius: number;
}

// Its positions are relative to the floating origin.
interface ShadowSetup {
  maps: DepthMaps;
  layers: number[]; // how many each light has
  casters: Draw[];
  objects: Bounds[]; // that the maps must cover
  region: Bounds; // bounds those objects
  scene: Bounds;
  omittedRow: number; // the instance of a pose that the maps need not cover
}

// Keys between which a value is linear. A time comes twice where the value jumps.
interface Track {
  times: Float64Array;
  values: Float32Array;
}

interface Clock {
  duration: number; // after which the clip loops
  offset: number; // added to the scene's time
}

// One of a motion's transforms, if any, times a fixed matrix.
interface Attachment {
  to: number | null;
  matrix: Matrix;
}

interface AnimatedNode {
  tracks: Record<"translation" | "rotation" | "scale", Track>;
  clock: Clock;
}

interface DeformedInstance {
  joints: Attachment[];
  weights: Track; // of the morph targets
  clock: Clock;
}

interface Deformation {
  instances: (DeformedInstance | null)[];
  jointBoxes: ({ joint: number } & Bounds)[]; // about the vertices that each joint moves
  morphReach: Vector[]; // how far each target moves any vertex
}

interface Motion {
  // Each is its parent times an animated node, or times an earlier one of these.
  transforms: ({ parent: Attachment } & (AnimatedNode | { transform: number }))[];
  rows: { place: Attachment; extent: Bounds; deformed: [Deformation, number] | null }[];
}

interface Framing {
  target: Vector | null;
  isCloseUp: boolean;
  measuredRows: number[]; // those that a close-up measures by their vertices
}

interface Side {
  label: string;
  cameras: { aspect: number; camera: Camera }[];
  cameraParent: Attachment | null; // if it moves
  framing: Framing | null; // if the scene moves, and its camera has no position
  origin: Vector; // the floating origin, which is subtracted from positions before they go to the GPU
  bounds: Bounds; // throughout its clips
  lights: Light[];
  shadowSetup: ShadowSetup | null;
  time: number;
  motion: Motion | null;
  precision: Precision;
  // For each specular model. coverage has alpha 0 on the background.
  frames: Record<Precision, { visible: Frame; coverage: Frame }>[];
  wireframe: Draw[];
}

interface Control extends LightValues {
  light: number;
  name: string;
  ranges: [low: number, high: number][]; // of its position, if it has one
  rotates: "light" | "camera" | null;
  switches: boolean; // off and on
  reach: { initial: number; range: Vector } | null;
}

interface Scene {
  title: string;
  caption: string;
  notes: string[]; // about what the page cannot update
  sides: Side[];
  controls: Control[];
  terms: string[]; // those that can be switched off
  specularModels: ("phong" | "blinn-phong")[];
  time: number;
  duration: number; // of its longest clip
  readsClock: boolean; // whether a user's shader takes uTime
}

interface Description {
  size: Size;
  scenes: Scene[];
  panes: { copy: Draw; heat: Draw };
  constants: Record<string, number>;
  reachTable: Vector[]; // the logarithms of a reach, its kl and its kq
  plainWords: [lowestDb: number, words: string][];
  software: string; // a pattern for the names of drivers that draw on the CPU
}
