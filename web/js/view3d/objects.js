/** What a scene is made of. The shaders take and give sRGB as it is, so colours match their bar. */
import * as THREE from "./library.js";
import { paletteCanvas } from "./scale.js";

/** Device pixels to a drawn length, and to a CSS pixel; set before each pane is drawn. */
export const viewUniforms = { pixelsPerLength: { value: 1 }, pixelRatio: { value: 1 } };

const COLOURED_VERTEX = `
  attribute float along;
  uniform int side;
  varying float vAlong;
  varying vec2 vLocal;
  varying vec3 vNormal;
  void main() {
    vAlong = along;
    vLocal = vec2(gl_VertexID % side, (gl_VertexID / side) % side) / float(side - 1);
    vNormal = normalMatrix * normal;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

// Element edges are where a local coordinate nears 0 or 1; they fade as elements shrink to pixels.
const COLOURED_FRAGMENT = `
  uniform sampler2D palette;
  uniform float edges, shading, facing, opacity, pixelRatio;
  varying float vAlong;
  varying vec2 vLocal;
  varying vec3 vNormal;
  void main() {
    vec3 colour = texture2D(palette, vec2(vAlong, 0.5)).rgb;
    vec2 perPixel = max(vec2(length(vec2(dFdx(vLocal.x), dFdy(vLocal.x))),
                             length(vec2(dFdx(vLocal.y), dFdy(vLocal.y)))), 1e-9);
    vec2 away = min(vLocal, 1.0 - vLocal) / perPixel;
    vec2 line = clamp(0.5 * pixelRatio + 0.5 - away, 0.0, 1.0)
              * (0.15 + 0.85 * smoothstep(2.0, 24.0, 1.0 / (perPixel * pixelRatio)));
    vec3 ink = dot(colour, vec3(0.3, 0.6, 0.1)) < 0.3 ? vec3(0.75) : vec3(0.08, 0.1, 0.14);
    colour = mix(colour, ink, 0.45 * edges * max(line.x, line.y));
    if (facing * vNormal.z < 0.0) discard;
    if (shading > 0.0) {
      vec3 n = normalize(vNormal);
      float lit = max(dot(n.z < 0.0 ? -n : n, normalize(vec3(-0.3, 0.45, 1.0))), 0.0);
      colour *= 1.0 - shading * (1.0 - lit);
    }
    gl_FragColor = vec4(colour, opacity);
  }`;

// Dots lie on the true surface, so they are lifted towards the eye to clear its triangles.
const DOT_VERTEX = `
  attribute float spacing;
  uniform float pixelsPerLength, pixelRatio;
  varying float vSize;
  void main() {
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    seen.z += min(0.3 * spacing + 0.002, 0.02);
    vSize = min(0.27 * spacing * pixelsPerLength, 3.4 * pixelRatio);
    gl_PointSize = vSize + 1.5;
    gl_Position = projectionMatrix * seen;
  }`;

const DOT_FRAGMENT = `
  varying float vSize;
  void main() {
    float radius = length(gl_PointCoord - 0.5) * (vSize + 1.5);
    float cover = clamp(0.5 * vSize + 0.5 - radius, 0.0, 1.0) * min(vSize, 1.0);
    gl_FragColor = vec4(0.07, 0.1, 0.15, 0.9 * cover);
  }`;

/**
 * @param {Record<string, THREE.BufferAttribute>} attributes
 * @param {THREE.BufferAttribute | null} [index]
 */
function geometryOf(attributes, index = null) {
  const geometry = new THREE.BufferGeometry().setIndex(index);
  for (const [name, attribute] of Object.entries(attributes)) geometry.setAttribute(name, attribute);
  return geometry;
}

/**
 * Triangles coloured by a look-up in a palette; shaded and outlined if they are a body's.
 * @extends {THREE.Mesh<THREE.BufferGeometry, THREE.ShaderMaterial>}
 */
export class Coloured extends THREE.Mesh {
  /**
   * @param {{position: THREE.BufferAttribute, index: THREE.BufferAttribute | null,
   *   normal?: THREE.BufferAttribute, picture?: {parts: number}}} shape
   */
  constructor({ position, index, normal, picture }) {
    const along = new THREE.BufferAttribute(new Float32Array(position.count), 1);
    const uniforms = {
      ...viewUniforms,
      palette: { value: null },
      side: { value: (picture?.parts ?? 1) + 1 },
      edges: { value: picture ? 1 : 0 },
      shading: { value: normal ? 0.28 : 0 },
      facing: { value: 0 },
      opacity: { value: 1 },
    };
    const shaders = { vertexShader: COLOURED_VERTEX, fragmentShader: COLOURED_FRAGMENT };
    super(
      geometryOf({ position, along, ...(normal && { normal }) }, index),
      new THREE.ShaderMaterial({ uniforms, ...shaders, side: THREE.DoubleSide }),
    );
  }

  /**
   * @param {string[]} colours
   * @param {Float32Array} [along] each point's place in [0, 1] among the colours
   * @param {boolean} [blend] false for categories
   */
  paint(colours, along, blend = colours.length > 1) {
    const { palette } = this.material.uniforms;
    palette.value?.dispose();
    palette.value = new THREE.CanvasTexture(paletteCanvas(colours, blend));
    palette.value.minFilter = palette.value.magFilter = blend ? THREE.LinearFilter : THREE.NearestFilter;
    palette.value.generateMipmaps = false;
    const attribute = this.geometry.getAttribute("along");
    if (along) attribute.array.set(along);
    attribute.needsUpdate = true;
    return this;
  }

  /** @param {boolean} shown */
  showEdges(shown) {
    this.material.uniforms.edges.value = Number(shown);
  }

  /**
   * Opens a container to the eye.
   * @param {"front" | "back"} side the front is where the normal points towards the eye
   */
  showOnly(side) {
    this.material.uniforms.facing.value = side === "front" ? 1 : -1;
  }

  /** @param {number} opacity */
  fade(opacity) {
    this.material.uniforms.opacity.value = opacity;
    Object.assign(this.material, { transparent: true, depthWrite: false });
    return this;
  }

  /** An object that shares these triangles and colours, to be placed on its own. */
  instance() {
    return new THREE.Mesh(this.geometry, this.material);
  }
}

/**
 * @param {Float32Array} positions
 * @param {Float32Array} spacings from each dot to its neighbours, which sets its size
 */
export function dots(positions, spacings) {
  const attributes = {
    position: new THREE.BufferAttribute(positions, 3),
    spacing: new THREE.BufferAttribute(spacings, 1),
  };
  const shaders = { vertexShader: DOT_VERTEX, fragmentShader: DOT_FRAGMENT };
  const blending = { transparent: true, depthWrite: false };
  const material = new THREE.ShaderMaterial({ uniforms: viewUniforms, ...shaders, ...blending });
  return new THREE.Points(geometryOf(attributes), material);
}

/**
 * A picture's collocation points.
 * @param {import("./surface.js").Surface} surface
 * @param {number} [magnification] at which the surface is drawn
 */
export function nodeDots({ picture, balls }, magnification = 1) {
  const { data } = picture.arrays.nodes;
  const count = data.length / 3;
  const area = balls.reduce((sum, { radius }) => sum + 2 * radius ** 2, 0);
  return dots(data, new Float32Array(count).fill(0.6 * magnification * Math.sqrt(area / count)));
}

/**
 * Frees what an object holds on the GPU.
 * @param {THREE.Object3D} object
 */
export function release(object) {
  const { geometry, material } = /** @type {Coloured} */ (object);
  geometry.dispose();
  material.uniforms.palette?.value?.dispose();
  material.dispose();
}
