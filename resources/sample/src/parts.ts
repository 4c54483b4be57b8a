import { type BufferGeometry, Mesh, MeshLambertMaterial } from 'three';

export function paintedPart(geometry: BufferGeometry, color: string, height: number): Mesh {
  const part = new Mesh(geometry, new MeshLambertMaterial({ color, flatShading: true }));
  part.position.y = height;
  return part;
}
