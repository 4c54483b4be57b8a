import type { CompatDiff, CompatReport } from '../../../protocol/compat.ts';
import { type ScanCache, type ScanOptions, type ScanSettings, scanSubject } from '../scan/scan.ts';
import { donorSubject, subjectAt } from '../scan/subject.ts';
import { diffFindings } from './diff.ts';
import { reportFloors } from './floors.ts';

export interface DiffOptions extends ScanSettings {
  /** A workspace, or the donor's folder when `candidate` is given. */
  readonly folder: string;
  readonly candidate?: string;
}

/** Red when the candidate needs a newer browser than the donor. */
export async function diffCompat(options: DiffOptions): Promise<CompatDiff> {
  const { folder, candidate } = options;
  const before = await subjectAt(folder, candidate ? undefined : 'donor');
  const after = await subjectAt(candidate ?? folder, candidate ? undefined : 'candidate');
  const cache: ScanCache = new Map();
  const donor = await scanSubject(before, options, cache);
  return diffFindings(donor, await scanSubject(after, options, cache));
}

/** The floors with their causes. For a workspace's candidate, also how they differ from the donor's. */
export async function reportCompat(options: ScanOptions): Promise<CompatReport> {
  const subject = await subjectAt(options.folder, options.side);
  const cache: ScanCache = new Map();
  const findings = await scanSubject(subject, options, cache);
  const report = { side: subject.side, ...reportFloors(findings) };
  const { side, workspace } = subject;
  const donor = side === 'candidate' && workspace ? await donorSubject(workspace) : undefined;
  if (!donor?.files.length) return report;
  return { ...report, diff: diffFindings(await scanSubject(donor, options, cache), findings) };
}
