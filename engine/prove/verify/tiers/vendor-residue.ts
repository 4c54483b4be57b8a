import path from 'node:path';
import { readText } from '../../../support/files.ts';
import { countOf, shorten } from '../../../support/text.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import type { Finding, Tier } from '../tier.ts';
import { type VendorMarkers, readVendorMarkers } from '../vendor-markers.ts';

const VENDOR_FOLDER = /\/(vendors?|_external)\//;

export const vendorResidue: Tier = {
  id: '1c',
  name: 'tier1.vendor-residue',
  title: 'Vendor residue',
  severity: 'yellow',
  async check(context) {
    const { vendors, problems } = await readVendorMarkers(context.workspace);
    if (vendors.length === 0 && problems.length === 0) {
      return { skipped: 'vendor-extract has not run, so there are no markers to look for.' };
    }
    const vendorFiles = new Set(vendors.flatMap(({ files }) => files));
    const files = (await context.scriptFiles()).filter(
      (file) => file.startsWith('src/') && !VENDOR_FOLDER.test(file) && !vendorFiles.has(file),
    );
    const findings = [...problems];
    for (const file of vendors.length > 0 ? files : []) {
      context.options.signal?.throwIfAborted();
      const text = await readText(path.join(context.workspace.candidateRoot, file));
      findings.push(...vendors.flatMap((vendor) => findResidue(file, text, vendor)));
    }
    const count = vendors.reduce((sum, { markers }) => sum + markers.length, 0);
    const summary = `${countOf(count, 'marker')} looked for in ${countOf(files.length, 'script')}`;
    return { findings, summary };
  },
};

function findResidue(file: string, text: string, { name, markers }: VendorMarkers): Finding[] {
  const found = markers.filter((marker) => text.includes(marker));
  if (found.length === 0) return [];
  const lines = lineIndexOf(text);
  return found.map((marker) => ({
    file,
    ...lines.positionAt(text.indexOf(marker)),
    message: `Vendor marker “${shorten(marker, 80)}” of ${name} is still here, outside its vendor file.`,
  }));
}
