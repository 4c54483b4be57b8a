// What the platform and common libraries call their parameters. A dash stands for one that says
// too little. `.name` is a method of anything, and `new.Name` a constructor.
import { tableOf } from './words.ts';

const LANGUAGE = `
  start end: .slice .substring .subarray; index: .charAt .charCodeAt .splice; key: .hasOwnProperty
  separator: .split .join; prefix: .startsWith; suffix: .endsWith; digits: .toFixed
  text: JSON.parse parseFloat .test; text radix: parseInt; length: new.Array .padStart .padEnd
  target key descriptor: Object.defineProperty; object key: Object.getOwnPropertyDescriptor Object.hasOwn
  object: Object.getPrototypeOf; - source: Object.assign; angle: Math.sin Math.cos Math.tan
  message: new.Error new.TypeError new.RangeError Error; pattern flags: new.RegExp RegExp
  byteLength: new.ArrayBuffer; buffer: new.DataView; charCode: String.fromCharCode
  predicate: .filter .every .some .find; callback: .forEach; compare: .sort
  offset: .getUint8 .getUint16 .getUint32 .getInt8 .getInt16 .getInt32 .getFloat32 .getFloat64
  locale options: .toLocaleString .toLocaleDateString new.NumberFormat new.DateTimeFormat`;

const DOM = `
  callback delay: setTimeout setInterval; timer: clearTimeout clearInterval; url options: fetch
  callback: requestAnimationFrame queueMicrotask; frameId: cancelAnimationFrame
  type listener options: .addEventListener .removeEventListener; event: .dispatchEvent
  name value: .setAttribute .setProperty; name: .getAttribute .removeAttribute .hasAttribute
  key value: .setItem; key: .getItem .removeItem; tagName: .createElement; id: .getElementById
  child: .appendChild .removeChild; selector: .querySelector .querySelectorAll .closest
  text: .measureText .fillText .createTextNode .writeText; url base: new.URL; blob: URL.createObjectURL
  url: new.WebSocket new.Worker new.EventSource new.Request; name value: .setRequestHeader
  state - url: .pushState .replaceState; message: .postMessage; query: matchMedia .matchMedia
  element: getComputedStyle .getComputedStyle .unobserve; file: .readAsText .readAsDataURL .readAsArrayBuffer
  image: .drawImage; - - width height: .fillRect .strokeRect .clearRect .getImageData .viewport .scissor
  centerX centerY radius startAngle endAngle: .arc; offset color: .addColorStop`;

const WEBGL = `
  target texture: .bindTexture; target buffer: .bindBuffer; target framebuffer: .bindFramebuffer
  target renderbuffer: .bindRenderbuffer; program: .useProgram .linkProgram .getProgramParameter
  program shader: .attachShader; shader source: .shaderSource; shader: .compileShader .getShaderParameter
  program name: .getUniformLocation .getAttribLocation; target data usage: .bufferData
  target offset data: .bufferSubData; mode first count: .drawArrays; mode count type offset: .drawElements
  mode first count instanceCount: .drawArraysInstanced; red green blue alpha: .clearColor .colorMask
  location size type normalized stride offset: .vertexAttribPointer; location: .enableVertexAttribArray
  target level internalFormat: .texImage2D .texImage3D; - - width height format type pixels: .readPixels
  target internalFormat width height: .renderbufferStorage; target attachment - texture level: .framebufferTexture2D
  location: .uniform1i .uniform1f .uniform2fv .uniform3fv .uniform4fv .uniformMatrix3fv .uniformMatrix4fv`;

const THREE = `
  geometry material: new.Mesh new.Points new.LineSegments new.SkinnedMesh
  geometry material count: new.InstancedMesh; fov aspect near far: new.PerspectiveCamera
  left right top bottom near far: new.OrthographicCamera; camera domElement: new.OrbitControls
  width height depth: new.BoxGeometry; width height widthSegments heightSegments: new.PlaneGeometry
  radius widthSegments heightSegments: new.SphereGeometry; radius segments: new.CircleGeometry
  radiusTop radiusBottom height radialSegments: new.CylinderGeometry
  radius height radialSegments: new.ConeGeometry; radius tube: new.TorusGeometry
  radius detail: new.IcosahedronGeometry new.DodecahedronGeometry new.OctahedronGeometry
  color intensity: new.AmbientLight new.DirectionalLight new.PointLight new.SpotLight
  skyColor groundColor intensity: new.HemisphereLight; color near far: new.Fog
  array itemSize: new.BufferAttribute new.Float32BufferAttribute new.InstancedBufferAttribute
  data width height format type: new.DataTexture; width height: new.WebGLRenderTarget .setSize
  pointer camera: .setFromCamera; axis angle: .setFromAxisAngle .applyAxisAngle
  angle: .rotateX .rotateY .rotateZ; matrix: .applyMatrix4; index matrix: .setMatrixAt`;

const FRAMEWORKS = `
  reducer initialState: useReducer; subscribe getSnapshot getServerSnapshot: useSyncExternalStore
  container: createRoot .createRoot; children container: createPortal .createPortal
  url config: new.HttpRequest; center zoom: .setView .flyTo; bounds: .fitBounds`;

export const PARAMETERS = tableOf([LANGUAGE, DOM, WEBGL, THREE, FRAMEWORKS].join('\n'));

/** The parameters of callbacks, by function and the place of the callback among its arguments. */
export const CALLBACK_PARAMETERS = tableOf(`
  event: .addEventListener/1 addEventListener/1 withModifiers/0 withKeys/0; resolve reject: new.Promise/0
  error: .catch/0 .then/1; time: requestAnimationFrame/0 .requestAnimationFrame/0 .setAnimationLoop/0
  left right: .sort/0 .toSorted/0; match: .replace/1 .replaceAll/1; - index: Array.from/1
  entries observer: new.ResizeObserver/0 new.IntersectionObserver/0; accumulator: .reduce/0
  mutations observer: new.MutationObserver/0; key value: JSON.stringify/1 JSON.parse/1
  blob: .toBlob/0; position: .getCurrentPosition/0 .watchPosition/0; object: .traverse/0
  state action: useReducer/0; state delta: useFrame/0; value oldValue: watch/1
  to from next: .beforeEach/0 .afterEach/0; subscriber: new.Observable/0`);
