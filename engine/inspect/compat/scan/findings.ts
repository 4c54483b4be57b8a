import path from 'node:path';
import type { ScanEvidence, ScanFinding, ScanFindings } from '../../../protocol/compat.ts';
import { MAIN_BROWSERS, currentStatement } from '../data/catalog.ts';
import { DEFAULT_SELECTOR, byRef, selectorSuffix } from '../lock/requirements.ts';
import { type FileScan, type PlacedGroup, kindOfFile } from './file.ts';
import { MAX_EVIDENCE } from './groups.ts';

export interface ScannedFile extends FileScan {
  readonly path: string;
}

export type Lists = Pick<ScanFindings, 'findings' | 'guarded' | 'unsettled'>;

export interface ListedUse {
  readonly list: keyof Lists;
  readonly key: string;
  readonly prefix?: string;
  readonly count: number;
  readonly evidence: readonly ScanEvidence[];
}

const COMMON_BROWSERS = [...MAIN_BROWSERS, 'chrome_android', 'firefox_android', 'safari_ios'];

function fileNameOf(url: string): string {
  return path.posix.basename(url.replace(/[?#].*/, '')).replace(/\.[cm]?[jt]sx?$/, '');
}

function namesIn(
  files: readonly ScannedFile[],
  field: 'scripts' | 'imports' | 'legacyScripts',
): string[] {
  return files.flatMap((file) => [...file[field]].map(fileNameOf));
}

/** Sorts each file's uses into the three lists, in the light of what the other files define. */
export function listUses(allFiles: readonly ScannedFile[]): ListedUse[] {
  const loaded = new Set([...namesIn(allFiles, 'scripts'), ...namesIn(allFiles, 'imports')]);
  const legacy = new Set(namesIn(allFiles, 'legacyScripts').filter((name) => !loaded.has(name)));
  const files = allFiles.filter((file) => !legacy.has(fileNameOf(file.path)));
  // A polyfill counts for other files only if something loads it.
  const isLoaded = (file: ScannedFile): boolean =>
    loaded.has(fileNameOf(file.path)) || kindOfFile(file.path) === 'page';
  const provided = new Set(files.filter(isLoaded).flatMap(({ provides }) => [...provides]));
  const isOneApp = files.some((file) => loaded.has(fileNameOf(file.path)));
  const defined = new Set(isOneApp ? files.flatMap(({ defines }) => [...defines]) : []);

  const standingOf = (file: ScannedFile, group: PlacedGroup): [keyof Lists, string?] => {
    if (group.guard) return ['guarded', group.guard];
    const isProvided = (key: string): boolean => provided.has(key) || file.provides.has(key);
    if (!group.isSyntax && lineageOf(group.key).some(isProvided)) return ['guarded', 'polyfill'];
    const name = group.unlessDefined;
    if (name && (defined.has(name) || file.defines.has(name))) return ['unsettled', 'own-method'];
    return group.doubt ? ['unsettled', group.doubt] : ['findings'];
  };

  return files.flatMap((file) =>
    file.groups.map((group) => {
      const [list, reason] = standingOf(file, group);
      const certainty = group.isPossible ? 'possible' : 'certain';
      const evidence = group.places.map((place): ScanEvidence => ({
        path: file.path,
        rule: group.rule,
        ...place,
        certainty,
        ...(reason && { reason }),
      }));
      return { list, key: group.key, prefix: group.prefix, count: group.count, evidence };
    }),
  );
}

/** A key and the keys above it. */
function lineageOf(key: string): string[] {
  return key.split('.').map((_name, index, names) => names.slice(0, index + 1).join('.'));
}

/** Joins the uses of each feature into one finding per list. */
export function collectFindings(uses: readonly ListedUse[]): Lists {
  const collect = (list: keyof Lists): ScanFinding[] => {
    const byFeature = new Map<string, ListedUse[]>();
    for (const use of uses.filter((candidate) => candidate.list === list)) {
      const id = `${use.key} ${use.prefix}`;
      byFeature
        .set(id, byFeature.get(id) ?? [])
        .get(id)
        ?.push(use);
    }
    return [...byFeature.values()].map(findingOf).sort(byRef);
  };
  return {
    findings: collect('findings'),
    guarded: collect('guarded'),
    unsettled: collect('unsettled'),
  };
}

function findingOf(uses: readonly ListedUse[]): ScanFinding {
  const { key, prefix = null } = uses[0] as ListedUse;
  const all = uses.flatMap(({ evidence }) => evidence);
  const certain = all.filter(({ certainty }) => certainty === 'certain');
  const possible = all.filter(({ certainty }) => certainty === 'possible');
  // Where part is all that a browser has ever had, apps get by with it.
  const isOnlyPartial = COMMON_BROWSERS.some(
    (id) => currentStatement(key, id)?.partial_implementation,
  );
  return {
    kind: 'bcd',
    ref: `bcd:${key}${selectorSuffix({ ...DEFAULT_SELECTOR, prefix })}`,
    key,
    selector: { ...DEFAULT_SELECTOR, prefix, allow_partial_implementation: isOnlyPartial },
    certainty: certain.length > 0 ? 'certain' : 'possible',
    uses: uses.reduce((sum, { count }) => sum + count, 0),
    evidence: [...certain, ...possible].slice(0, MAX_EVIDENCE),
  };
}
