import { ConeGeometry, CylinderGeometry, Group } from 'three';
import { waveHeight } from './navigation.ts';
import { paintedPart } from './parts.ts';

const COURSE_RADIUS = 5.6;

export class Boat {
  readonly group = new Group();
  distance = 0;

  constructor() {
    const hull = new CylinderGeometry(0.55, 0.3, 0.5, 6).scale(0.8, 1, 2.1);
    const mainsail = new ConeGeometry(0.7, 2, 4).scale(0.12, 1, 1).translate(0, 0, -0.25);
    const jib = new ConeGeometry(0.4, 1.4, 4).scale(0.12, 1, 1).translate(0, 0, 0.7);
    this.group.add(
      paintedPart(hull, '#e0673f', 0.15),
      paintedPart(mainsail, '#fffaf0', 1.5),
      paintedPart(jib, '#ffd98e', 1.2),
    );
  }

  sail(seconds: number): void {
    this.distance += seconds * 1.2;
  }

  float(time: number, swell: number): void {
    const angle = this.distance / COURSE_RADIUS - 1.2;
    const x = Math.cos(angle) * COURSE_RADIUS;
    const z = Math.sin(angle) * COURSE_RADIUS;
    const height = waveHeight(x, z, time, swell);
    this.group.position.set(x, height, z);
    this.group.rotation.set(0, -angle, waveHeight(x + 1, z, time, swell) - height);
  }
}
