// Names a bundle from evidence alone, and scores the names against those in its source map.
// Usage: rename-precision [app, or script with its map beside it…] [--examples=<rule>]
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { isMangledName } from '../../engine/inspect/progress/classify.ts';
import { planEvidenceNames } from '../../engine/transform/naming/evidence-names.ts';
import { readOriginalNames } from '../../engine/transform/naming/original-names.ts';
import type { NamedBinding } from '../../engine/transform/naming/plan.ts';
import { singularOf, wordsOf } from '../../engine/transform/naming/words.ts';
import { readText, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import { parse } from '../../engine/code/parse.ts';
import { corpusApp } from '../support/corpus.ts';

const BUNDLES: Readonly<Record<string, string>> = {
  molstar: 'molstar.js',
  'signalk-panel': 'ui.js',
};

interface Scored extends NamedBinding {
  readonly real: string;
}

export async function run(args: string[]): Promise<void> {
  const apps = args.filter((arg) => !arg.startsWith('--'));
  const shown =
    args
      .find((arg) => arg.startsWith('--examples='))
      ?.split('=')[1]
      ?.split(',') ?? [];
  for (const app of apps.length > 0 ? apps : Object.keys(BUNDLES)) {
    const { scored, summary } = await score(app);
    const rules = [...new Set(scored.map(({ rule }) => rule))];
    const groups = rules.map((rule) => [rule, scored.filter((one) => one.rule === rule)] as const);
    groups.sort(([, a], [, b]) => b.length - a.length);
    const rows = [['all', scored] as const, ...groups].map(([rule, group]) => rowOf(rule, group));
    console.log(`\n${app}: ${summary}`);
    console.log(formatTable([['Rule', 'Scored', 'Same name', 'Shares a word'], ...rows]));
    for (const [rule, group] of groups)
      if (shown.includes(rule)) console.log(`${rule}: ${missesOf(group)}`);
  }
}

async function score(app: string): Promise<{ scored: Scored[]; summary: string }> {
  const listed = BUNDLES[app];
  const bundle = listed ? path.join((await corpusApp(app)).folder, listed) : app;
  const text = await readText(bundle);
  const originals = readOriginalNames(parse(bundle, text), await readText(`${bundle}.map`));
  const realNames = new Map([...originals].map(([{ offset }, { name }]) => [offset, name]));
  originals.clear();
  const root = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-names-'));
  try {
    await writeAtomic(path.join(root, 'src', 'bundle.js'), text);
    const started = performance.now();
    const { applied, counts } = await planEvidenceNames({ root, candidateRoot: root });
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    // Where the author wrote `i` or `a` too, there is no name to agree with.
    const scored = applied.flatMap((named) => {
      const real = realNames.get(named.offset);
      return real === undefined || isMangledName(real) ? [] : [{ ...named, real }];
    });
    const gained = applied.filter(({ from }) => isMangledName(from)).length;
    const share = percent(gained, counts.considered);
    return {
      scored,
      summary: `named ${gained} of ${counts.considered} mangled (${share}) in ${seconds} s`,
    };
  } finally {
    await removeTree(root);
  }
}

function stemsOf(name: string): string[] {
  return wordsOf(name).map((word) => singularOf(word) ?? word.toLowerCase());
}

function isSame({ to, real }: Scored): boolean {
  return wordsOf(to).join('').toLowerCase() === wordsOf(real).join('').toLowerCase();
}

/** A word counts with its abbreviation, as `error` does with `err`. */
function sharesWord({ to, real }: Scored): boolean {
  const abbreviates = (short: string, long: string): boolean =>
    short === long || (short.length >= 3 && long.startsWith(short));
  return stemsOf(to).some((ours) =>
    stemsOf(real).some((theirs) => abbreviates(ours, theirs) || abbreviates(theirs, ours)),
  );
}

function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

function rowOf(rule: string, group: readonly Scored[]): string[] {
  const share = (test: (one: Scored) => boolean): string =>
    percent(group.filter(test).length, group.length);
  return [
    rule,
    String(group.length),
    share(isSame),
    share((one) => isSame(one) || sharesWord(one)),
  ];
}

function missesOf(group: readonly Scored[]): string {
  const misses = group.filter((one) => !sharesWord(one));
  const step = Math.ceil(misses.length / 40);
  return misses
    .filter((_, index) => index % step === 0)
    .map(({ to, real }) => `${to}≠${real}`)
    .join(' ');
}
