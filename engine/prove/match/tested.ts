import type { Span } from '../../code/edit.ts';
import type { Block, ScriptRun } from '../coverage/collect.ts';
import type { FileMatch, Finding } from './site/compare-build.ts';

/** V8 lists ranges from the outside in, so the last that holds an offset speaks for it. */
function ranAt(takes: readonly (readonly Block[])[], offset: number): boolean {
  return takes.some(
    (blocks) => blocks.findLast(({ start, end }) => start <= offset && offset < end)?.ran,
  );
}

function scriptOf(file: FileMatch, { inline }: Finding): Span {
  return inline ?? { start: 0, end: file.texts.candidate.length };
}

/** An inline script has no URL of its own, so a script is known by its length. */
function runsOf({ start, end }: Span, runs: readonly ScriptRun[]): ScriptRun[] {
  return runs.filter(({ length }) => length === end - start);
}

export function hasStarted(file: FileMatch, finding: Finding, runs: readonly ScriptRun[]): boolean {
  const script = scriptOf(file, finding);
  const [start, end] = [
    finding.candidate.start - script.start,
    finding.candidate.end - script.start,
  ];
  // In `a => b => c` two functions end together, and V8 starts a static method after `static`.
  const isIt = (range: readonly [number, number]): boolean =>
    range[1] === end && range[0] >= start && range[0] <= start + 'static '.length;
  return runsOf(script, runs).some(({ ran }) => ran.some(isIt));
}

/** Whether every piece of a unit that differs has run in the page. */
export function wasTested(file: FileMatch, finding: Finding, runs: readonly ScriptRun[]): boolean {
  const { changed, kind } = finding;
  if (!changed || (kind === 'function' && !hasStarted(file, finding, runs))) return false;
  const script = scriptOf(file, finding);
  const takes = runsOf(script, runs).flatMap((run) => run.takes);
  return changed.every((span) => {
    const [start, end] = [span.start - script.start, span.end - script.start];
    const inside = takes.flat().filter((block) => block.start > start && block.start < end);
    const offsets = [
      Math.min(start, script.end - script.start - 1),
      ...inside.map((block) => block.start),
    ];
    return offsets.every((offset) => ranAt(takes, offset));
  });
}
