import { Color, Mesh, PlaneGeometry, ShaderMaterial } from 'three';
import type { Sky } from './skies.ts';

const vertexShader = `
uniform float uTime;
uniform float uSwell;
varying vec3 vPlace;
void main() {
  vPlace = position;
  float longWave = sin(position.x * 0.45 + uTime * 1.1);
  float crossWave = sin(position.z * 0.6 - uTime * 0.8 + position.x * 0.2);
  vPlace.y = (longWave + crossWave * 0.7) * uSwell * 0.045;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(vPlace, 1.0);
}`;

const fragmentShader = `
uniform vec3 uWater;
uniform vec3 uHorizon;
varying vec3 vPlace;
void main() {
  vec3 facet = normalize(cross(dFdx(vPlace), dFdy(vPlace)));
  float glint = clamp(0.04 + facet.x * 0.45 + facet.z * 0.3, 0.0, 1.0);
  float haze = smoothstep(9.0, 38.0, length(vPlace.xz));
  gl_FragColor = vec4(sqrt(mix(uWater, uHorizon, max(glint, haze))), 1.0 - haze * haze);
}`;

export class Sea {
  readonly mesh: Mesh;
  private readonly uniforms = {
    uTime: { value: 0 },
    uSwell: { value: 0 },
    uWater: { value: new Color() },
    uHorizon: { value: new Color() },
  };

  constructor() {
    const geometry = new PlaneGeometry(80, 80, 56, 56).rotateX(-Math.PI / 2);
    const { uniforms } = this;
    const material = new ShaderMaterial({ uniforms, vertexShader, fragmentShader });
    material.transparent = true;
    this.mesh = new Mesh(geometry, material);
  }

  update(time: number, swell: number, sky: Sky): void {
    this.uniforms.uTime.value = time;
    this.uniforms.uSwell.value = swell;
    this.uniforms.uWater.value.set(sky.water);
    this.uniforms.uHorizon.value.set(sky.horizon);
  }
}
