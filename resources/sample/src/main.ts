import { DirectionalLight, HemisphereLight, PerspectiveCamera, Scene, WebGLRenderer } from 'three';
import { OrbitControls } from 'three/examples/jsm/controls/OrbitControls.js';
import { Boat } from './boat.ts';
import { Lighthouse } from './lighthouse.ts';
import { formatBearing, formatDistance } from './navigation.ts';
import { element, mountPanel } from './panel.ts';
import { Sea } from './sea.ts';
import { loadSettings } from './settings.ts';
import { SKIES } from './skies.ts';

const settings = loadSettings();
const canvas = element<HTMLCanvasElement>('scene');
const renderer = new WebGLRenderer({ canvas, alpha: true });

const camera = new PerspectiveCamera(40, 1, 0.5, 120);
camera.position.set(9, 4.6, 13);
const controls = new OrbitControls(camera, canvas);
controls.target.set(0, 2, 0);
controls.maxPolarAngle = 1.5;
controls.minDistance = 9;
controls.maxDistance = 26;

const sun = new DirectionalLight('#ffffff', 2.4);
sun.position.set(8, 6, 3);
const skylight = new HemisphereLight('#ffffff', '#33415f', 1.3);
const sea = new Sea();
const lighthouse = new Lighthouse();
const boat = new Boat();
const scene = new Scene().add(sun, skylight, sea.mesh, lighthouse.group, boat.group);

function resize(): void {
  renderer.setSize(innerWidth, innerHeight);
  camera.aspect = innerWidth / innerHeight;
  camera.updateProjectionMatrix();
}

let previousTime = 0;

function drawFrame(milliseconds: number): void {
  const time = milliseconds / 1000;
  const sky = SKIES[settings.sky];
  if (!settings.anchored) boat.sail(time - previousTime);
  previousTime = time;

  boat.float(time, settings.swell);
  sea.update(time, settings.swell, sky);
  lighthouse.update(time, sky.beam);
  sun.color.set(sky.sun);
  skylight.color.set(sky.horizon);
  controls.update();
  renderer.render(scene, camera);

  element('bearing').textContent = formatBearing(controls.getAzimuthalAngle());
  element('log').textContent = formatDistance(boat.distance);
}

mountPanel(settings);
addEventListener('resize', resize);
resize();
renderer.setAnimationLoop(drawFrame);
