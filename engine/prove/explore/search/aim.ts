// What a search makes of the units that do not match.
import type { Span } from '../../../code/edit.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import type { BuildMatch, FileMatch, Finding } from '../../match/site/compare-build.ts';
import { kindOf } from '../../match/site/kinds.ts';
import { type Clue, constantsOf } from '../clues.ts';
import type { Aim } from '../wander.ts';

export type SideName = 'donor' | 'candidate';

export interface Unmatched {
  readonly file: FileMatch;
  readonly finding: Finding;
}

const SIDES = ['donor', 'candidate'] as const;
const MAX_HINTS = 200;
const HEAD_LENGTH = 80;
const LEAST_NAME = 3;

/** What an operator has signed is meant to differ. */
export function listUnmatched({ files, accepted }: BuildMatch): Unmatched[] {
  return files.flatMap((file) =>
    file.findings.filter(({ id }) => !accepted.has(id)).map((finding) => ({ file, finding })),
  );
}

function textOf({ file, finding }: Unmatched, side: SideName): string {
  return file.texts[side].slice(finding[side].start, finding[side].end);
}

/** The constants that the units use, or that they define for others. */
async function cluesOf(
  workspace: Workspace,
  units: readonly Unmatched[],
  signal?: AbortSignal,
): Promise<Clue[]> {
  const clues: Clue[] = [];
  for (const [file, inFile] of Map.groupBy(units, (unit) => unit.file)) {
    for (const side of SIDES) {
      // The donor's inline scripts are read when they run. Match gives only the candidate's places.
      const whole =
        kindOf(file.url) === 'script' ? { start: 0, end: file.texts[side].length } : undefined;
      const scriptOf = ({ finding }: Unmatched): Span | undefined =>
        whole ?? (side === 'candidate' && finding.kind !== 'style' ? finding.inline : undefined);
      for (const inScript of Map.groupBy(inFile, (unit) => scriptOf(unit)?.start).values()) {
        const script = inScript[0] && scriptOf(inScript[0]);
        if (!script) continue;
        const isInside = (offset: number): boolean =>
          inScript.some(
            ({ finding: { [side]: unit } }) =>
              unit.start <= script.start + offset && script.start + offset < unit.end,
          );
        const constants = await constantsOf(
          workspace,
          file.texts[side].slice(script.start, script.end),
          signal,
        );
        for (const { use, value, at, writtenAt } of constants) {
          if (isInside(at) || isInside(writtenAt)) clues.push({ use, value, isAimed: true });
        }
      }
    }
  }
  return clues;
}

function hintsOf(unit: Unmatched, side: SideName): string[] {
  const { kind, name } = unit.finding;
  const text = textOf(unit, side);
  if (kind === 'style') return [name];
  if (kind !== 'function') return text.match(/(?<=["'`])#[\w-]+(?=["'`])/g) ?? [];
  const isTelling = name.length >= LEAST_NAME && /^[\w$]+$/.test(name);
  return [text.slice(0, HEAD_LENGTH), isTelling ? `${name}(` : ''].filter(Boolean);
}

/** A rule's unit does not take in the `@media` around it. */
function mediaQueriesOf(unit: Unmatched, side: SideName): string {
  const text = unit.file.texts[side];
  const from =
    unit.finding.kind === 'style' ? text.lastIndexOf('@media', unit.finding[side].at) : -1;
  return `${from < 0 ? '' : text.slice(from, text.indexOf('{', from))} ${textOf(unit, side)}`;
}

export async function aimAt(
  workspace: Workspace,
  units: readonly Unmatched[],
  side: SideName,
  signal?: AbortSignal,
): Promise<Aim> {
  const functions = units.filter(({ finding }) => finding.kind === 'function');
  const ends = new Set(
    functions.map(({ file, finding }) => `${file.texts[side].length} ${finding[side].end}`),
  );
  const inlineLengths = new Set(
    functions.filter(({ finding }) => finding.inline).map((unit) => textOf(unit, side).length),
  );
  return {
    clues: await cluesOf(workspace, units, signal),
    hints: [...new Set(units.flatMap((unit) => hintsOf(unit, side)))].slice(0, MAX_HINTS),
    mediaQueries: units.flatMap((unit) => SIDES.map((one) => mediaQueriesOf(unit, one))).join(),
    // A script is known by its length.
    isHit: ({ script, start, end }) =>
      ends.has(`${script.length} ${end}`) || inlineLengths.has(end - start),
  };
}
