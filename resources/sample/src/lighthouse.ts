import {
  ConeGeometry,
  CylinderGeometry,
  DodecahedronGeometry,
  Group,
  Mesh,
  MeshBasicMaterial,
} from 'three';
import { paintedPart } from './parts.ts';

export class Lighthouse {
  readonly group = new Group();
  private readonly glow = new MeshBasicMaterial({ color: '#ffe9a8', transparent: true });
  private readonly beam: Mesh;

  constructor() {
    this.addRocks();
    for (let band = 0; band < 4; band++) {
      const radius = 0.8 - band * 0.08;
      const storey = new CylinderGeometry(radius - 0.08, radius, 0.9, 10);
      this.group.add(paintedPart(storey, band % 2 ? '#d9483b' : '#f6f1e7', 1.2 + band * 0.9));
    }
    const lampMaterial = new MeshBasicMaterial({ color: '#ffe08a' });
    const lamp = new Mesh(new CylinderGeometry(0.36, 0.36, 0.55, 8), lampMaterial);
    lamp.position.y = 4.7;
    const ray = new ConeGeometry(0.9, 12, 12, 1, true).translate(0, -6, 0).rotateZ(Math.PI / 2);
    this.beam = new Mesh(ray, this.glow);
    this.beam.position.y = 4.7;
    this.beam.renderOrder = 1;
    const gallery = paintedPart(new CylinderGeometry(0.7, 0.6, 0.14, 10), '#2d3550', 4.4);
    const roof = paintedPart(new ConeGeometry(0.58, 0.6, 8), '#2d3550', 5.25);
    this.group.add(gallery, lamp, roof, this.beam);
  }

  private addRocks(): void {
    this.group.add(paintedPart(new CylinderGeometry(1.5, 2.1, 1.4, 7), '#6b7488', 0.1));
    for (let index = 0; index < 9; index++) {
      const rock = paintedPart(new DodecahedronGeometry(0.45 + Math.random() * 0.5), '#59617a', 0);
      rock.position.x = Math.cos(index * 0.7) * 2.1;
      rock.position.z = Math.sin(index * 0.7) * 2.1;
      rock.rotation.y = Math.random() * 3;
      this.group.add(rock);
    }
  }

  update(time: number, brightness: number): void {
    this.beam.rotation.y = time * 0.4;
    this.glow.opacity = brightness;
  }
}
