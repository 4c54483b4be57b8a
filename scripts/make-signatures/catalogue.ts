export interface Library {
  readonly name: string;
  /** Oldest first, and at most seven: enough to span the shapes that the library has had. */
  readonly versions: readonly string[];
  /** Globs inside the package. The first that matches any file is used. */
  readonly files: readonly string[];
  readonly globals?: readonly string[];
  readonly twins?: readonly string[];
  readonly versionIsRevision?: boolean;
  readonly usedInParts?: boolean;
  readonly isOneModule?: boolean;
}

/** Libraries that tree-shaking can cut down to a few functions. */
const USED_IN_PARTS = new Set(
  'three @babylonjs/core ogl twgl.js gl-matrix cannon-es d3 svelte solid-js rxjs lodash zod core-js'.split(
    ' ',
  ),
);

/** Libraries that are published as CommonJS, or as one prebuilt file. */
const ONE_MODULE = new Set([
  ...'react react-dom scheduler phaser regl p5 matter-js howler leaflet jquery'.split(' '),
  ...'codemirror @xterm/xterm moment core-js konva'.split(' '),
]);

function library(name: string, versions: string, files: string, more?: Partial<Library>): Library {
  const usedInParts = USED_IN_PARTS.has(name) || undefined;
  const isOneModule = ONE_MODULE.has(name) || undefined;
  return {
    name,
    versions: versions.split(' '),
    files: files.split(' '),
    usedInParts,
    isOneModule,
    ...more,
  };
}

const THREE_ADDONS =
  'examples/jsm/{controls/*,loaders/{GLTF,DRACO,OBJ,RGBE,Font}Loader,utils/BufferGeometryUtils,' +
  'postprocessing/{EffectComposer,Pass,RenderPass,ShaderPass,UnrealBloomPass,OutputPass}}';

export const CATALOGUE: readonly Library[] = [
  // Graphics and games
  library(
    'three',
    '0.100.0 0.120.1 0.134.0 0.150.1 0.165.0 0.180.0 0.187.0',
    `{build/three.{core,module},${THREE_ADDONS}}.js`,
    { globals: ['THREE'], versionIsRevision: true },
  ),
  library('@babylonjs/core', '5.57.1 8.0.0', '**/*.js', {
    globals: ['BABYLON'],
    twins: ['babylonjs'],
  }),
  library('pixi.js', '5.3.12 6.5.10 7.4.2 8.23.0', 'dist/pixi.js dist/browser/pixi.js', {
    globals: ['PIXI'],
  }),
  library('phaser', '3.55.2 3.70.0 3.90.0 4.2.1', 'dist/phaser.js', { globals: ['Phaser'] }),
  library('playcanvas', '1.65.4 2.23.3', 'build/playcanvas.js', { globals: ['pc'] }),
  library('regl', '2.1.1', 'dist/regl.js', { globals: ['createREGL'] }),
  library('ogl', '1.0.11', 'src/**/*.js'),
  library('twgl.js', '5.5.4', 'dist/5.x/twgl-full.js', { globals: ['twgl'] }),
  library('gl-matrix', '2.8.1 3.4.4', 'dist/gl-matrix.js {esm/*,gl-matrix}.js', {
    globals: ['glMatrix'],
  }),
  library('p5', '1.9.4', 'lib/p5.min.js', { globals: ['p5'] }),
  library('konva', '9.3.6', 'konva.js', { globals: ['Konva'] }),
  library('matter-js', '0.20.0', 'build/matter.js', { globals: ['Matter'] }),
  library('cannon-es', '0.20.0', 'dist/cannon-es.js'),
  library('howler', '2.2.4', 'dist/howler.js'),
  library('lil-gui', '0.17.0 0.21.0', 'dist/lil-gui.esm.js', { globals: ['lil'] }),
  library('dat.gui', '0.7.9', 'build/dat.gui.js', { globals: ['dat'] }),
  // Animation, charts and maps
  library('gsap', '3.6.1 3.15.0', '{gsap-core,CSSPlugin,ScrollTrigger,Observer}.js'),
  library('@tweenjs/tween.js', '18.6.4 25.0.0', 'dist/tween.esm.js', { globals: ['TWEEN'] }),
  library('animejs', '3.2.2', 'lib/anime.es.js', { globals: ['anime'] }),
  library('d3', '3.5.17 5.16.0 7.9.0', 'dist/d3.js d3.js', { globals: ['d3'] }),
  library('chart.js', '2.9.4 3.9.1 4.6.1', 'dist/{chart.umd,Chart}.js dist/chart.js', {
    globals: ['Chart'],
  }),
  library('leaflet', '1.9.4', 'dist/leaflet-src.js', { globals: ['L'] }),
  // Views and state
  library('react', '16.14.0 17.0.2 18.3.1 19.0.0 19.3.1', 'cjs/react.production?(.min).js', {
    globals: ['React'],
  }),
  library(
    'react-dom',
    '16.14.0 17.0.2 18.3.1 19.0.0 19.3.1',
    'cjs/react-dom?(-client).production?(.min).js',
    { globals: ['ReactDOM'] },
  ),
  library('scheduler', '0.19.1 0.23.2 0.28.0', 'cjs/scheduler.production?(.min).js'),
  library('preact', '10.5.15 10.26.4 11.2.0', '{dist/preact,hooks/dist/hooks}.mjs', {
    globals: ['preact'],
  }),
  library('vue', '2.7.16 3.2.47 3.5.47', 'dist/vue.global.prod.js dist/vue.min.js', {
    globals: ['Vue'],
  }),
  library(
    'svelte',
    '3.59.2 4.2.19 5.20.0 5.60.1',
    'src/internal/{client,shared}/**/*.js src/runtime/internal/*.js internal/index.mjs',
  ),
  library('solid-js', '1.9.5', '{dist/solid,web/dist/web}.js'),
  library('alpinejs', '3.14.8', 'dist/cdn.js'),
  library('jquery', '1.12.4 2.2.4 3.7.1 4.0.0', 'dist/jquery.js', { globals: ['jQuery', '$'] }),
  library('redux', '4.2.1 5.0.1', 'dist/redux.browser.mjs dist/redux.min.js', {
    globals: ['Redux'],
  }),
  library('immutable', '3.8.2 4.3.7 5.2.1', 'dist/immutable.js', { globals: ['Immutable'] }),
  library('rxjs', '6.6.7 7.8.2', 'dist/esm5/internal/**/*.js _esm5/internal/**/*.js', {
    globals: ['rxjs'],
  }),
  // Editors and text
  library('codemirror', '5.65.18', '{lib/codemirror,mode/{javascript,css,xml,markdown}/*}.js', {
    globals: ['CodeMirror'],
  }),
  library('@xterm/xterm', '5.5.0 6.0.0', 'lib/xterm.js', { twins: ['xterm'] }),
  library('marked', '4.3.0 15.0.7', 'lib/marked.esm.js', { globals: ['marked'] }),
  library('dompurify', '2.5.8 3.4.18', 'dist/purify.js', { globals: ['DOMPurify'] }),
  library('js-yaml', '4.1.0', 'dist/js-yaml.js', { globals: ['jsyaml'] }),
  // Utilities
  library('lodash', '4.17.21', 'lodash.js', { globals: ['_'], twins: ['lodash-es'] }),
  library('moment', '2.30.1', 'moment.js', { globals: ['moment'] }),
  library('axios', '0.27.2 1.7.9', 'dist/esm/axios.js dist/axios.js', { globals: ['axios'] }),
  library('zod', '3.24.2 4.6.7', 'v4/{core,classic}/*.js lib/index.mjs'),
  library('pako', '1.0.11 2.1.0', 'dist/pako.js', { globals: ['pako'] }),
  library('core-js', '3.38.1', '{internals,modules}/*.js', { twins: ['core-js-pure'] }),
];
