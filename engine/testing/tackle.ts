/** A small package with exported classes, a private counter, a load-time effect and a subpath. */
export function tackle(version = '1.0.0', extra = ''): Record<string, string> {
  return {
    'package.json': JSON.stringify({
      name: 'tackle',
      version,
      type: 'module',
      exports: { '.': './index.js', './extras/*': './extras/*' },
      scripts: { postinstall: "node -e \"require('fs').writeFileSync('ran', '')\"" },
    }),
    'index.js': `
let nextSerial = 0;
function limit(value, most) { return Math.min(Math.abs(value), most); }
export class Rope {
  constructor(fathoms) { this.serial = nextSerial++; this.fathoms = limit(fathoms, 120); this.strands = 3; }
  splice(other) { this.fathoms = limit(this.fathoms + other.fathoms * 0.75, 120); return this; }
  coil() { if (this.frayed) throw new Error('tackle: a frayed rope cannot be coiled again'); return this.fathoms / this.strands; }
  ${extra}
}
Rope.FIBRE = 'hemp';
export class Winch {
  constructor(rope) { this.serial = nextSerial++; this.drum = rope; this.pawlEngaged = true; this.gearRatio = 7; }
  haul(turns) { this.drum.fathoms -= limit(turns / this.gearRatio, this.drum.fathoms); return this.pawlEngaged; }
}`,
    'extras/anchor.js': `
import { Rope } from 'tackle';
export class Anchor {
  constructor() { this.rode = new Rope(40); this.flukes = 2; this.stock = 'oak'; this.shank = 'iron'; this.weighed = true; }
  drop(depth) { this.weighed = false; this.scope = this.rode.fathoms / depth; return this.scope > 5; }
}`,
  };
}
