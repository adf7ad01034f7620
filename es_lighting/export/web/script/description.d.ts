// What description.py and frames.py write, once unpack.js has resolved its references.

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

interface Vertices {
  attributes: Record<
    string,
    { buffer: Numbers; size: number; offset: number; stride: number; per_instance: boolean }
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
  textures: Record<string, TextureData | DepthMaps | { target: number; id: WebGLTexture }>;
  centre?: Vector | null; // of a blended draw
  lamp?: { light: number; size: number };
  dynamic?: DynamicInputs;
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

interface Frame {
  samples: number;
  background: Vector;
  picture: Pass;
  layers?: { maps: DepthMaps; layer: number; pass: Pass }[];
}

interface Camera {
  position: Vector;
  target: Vector;
  up: Vector;
  fov: number;
  near: number;
  far: number;
  minAspect: number; // a narrower picture gets a taller view, so that it shows as much across
}

interface View {
  camera: Camera;
  size: Size;
  forward: Vector;
  focalLength: number;
  projection: Matrix;
  matrix: Matrix; // view-projection, for positions relative to the floating origin
}

interface Light {
  type: "directional" | "point" | "spot";
  position: Vector;
  direction: Vector;
  outer_angle: number;
  follow_camera: boolean;
  slot: number; // in the shaders' arrays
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
}

interface Side {
  label: string;
  cameras: { aspect: number; camera: Camera }[];
  origin: Vector; // the floating origin, which is subtracted from positions before they go to the GPU
  bounds: Bounds;
  lights: Light[];
  shadowSetup: ShadowSetup | null;
  precision: Precision;
  frames: Record<Precision, { visible: Frame; coverage: Frame }>; // coverage: alpha 0 on the background
}

interface Control {
  light: number;
  position: Vector;
  direction: Vector;
  ranges: [low: number, high: number][]; // of its position, if it has one
  rotates: "light" | "camera" | null;
}

interface Description {
  size: Size;
  sides: Side[];
  controls: Control[];
  panes: { copy: Draw; heat: Draw };
  constants: Record<string, number>;
  software: string; // a pattern for the names of drivers that draw on the CPU
}
