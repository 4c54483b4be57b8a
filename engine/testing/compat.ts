import { expect } from 'vitest';
import { scanFile } from '../inspect/compat/scan/file.ts';
import { listUses } from '../inspect/compat/scan/findings.ts';

/** How a snippet uses the feature whose key ends in `name`: "finding", or why it is not one. */
export async function standingOf(code: string, name: string, file = 'app.js') {
  const scan = await scanFile(file, Buffer.from(code));
  expect(scan.faults).toEqual([]);
  const uses = listUses([{ ...scan, path: file }]).filter(({ key }) => key.endsWith(name));
  const finding = uses.find(({ list }) => list === 'findings');
  if (finding) return finding.evidence[0]?.certainty === 'possible' ? 'possible' : 'finding';
  return uses.at(-1)?.evidence[0]?.reason ?? 'none';
}
