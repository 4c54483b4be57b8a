import type { Tier } from '../tier.ts';
import { crossReferences } from './cross-references.ts';
import { dataBlobs } from './data-blobs.ts';
import { donorUnchanged } from './donor-unchanged.ts';
import { runtimeSeams } from './runtime-seams.ts';
import { schemaShapes } from './schema-shapes.ts';
import { syntax } from './syntax.ts';
import { undefinedReferences } from './undefined-references.ts';
import { vendorResidue } from './vendor-residue.ts';

export const TIERS: readonly Tier[] = [
  donorUnchanged,
  schemaShapes,
  syntax,
  undefinedReferences,
  dataBlobs,
  crossReferences,
  runtimeSeams,
  vendorResidue,
];
