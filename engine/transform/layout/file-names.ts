// Names each script for what it holds, now that its declarations have names.
import path from 'node:path';
import { bindingsOf } from '../../code/bindings.ts';
import { exportsOf } from '../../code/modules/syntax.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { plainStemOf } from '../modules/hashed-names.ts';
import { type SubjectKind, subjectOf } from '../modules/subject.ts';
import { joinPhrases, phrasesOf } from '../modules/topics.ts';
import { pascalCase } from '../naming/words.ts';
import type { LooseFile } from './survey.ts';

export interface Naming {
  readonly kind?: SubjectKind;
  /** Best first, and without an ending. Empty where the code gives none. */
  readonly names: readonly string[];
}

const SAYS_NOTHING = /^(index|main|app|bundle|helpers|module|exports|default|)(-\d+)?$/;
const PORTABLE = /^(?!(aux|con|nul|prn|com\d|lpt\d)$)[\p{L}_][\p{L}\d_.-]{0,60}$/iu;

function onlyExportOf(source: ParsedSource): string | undefined {
  const [name, another] = exportsOf(source).named.keys();
  return name && !another && name.length > 2 && !isMangledName(name) ? name : undefined;
}

function bareNameOf(url: string): string {
  return path.posix.parse(url).name;
}

/** Where several chunks have only a hash for a name, one that looks like words is a hash too. */
function lengthsOfBareHashes(scripts: readonly LooseFile[]): Set<number> {
  const bare = scripts.flatMap(({ url }) => (url && !plainStemOf(url) ? bareNameOf(url) : []));
  const byLength = Map.groupBy(
    bare.filter((name) => /^(?!chunk)[\w-]+$/.test(name)),
    ({ length }) => length,
  );
  return new Set([...byLength].flatMap(([length, names]) => (names.length > 2 ? length : [])));
}

/** A bundler names a chunk after the file that it starts from. A piece has a guess for a name. */
function presentNameOf({ file, url, tag }: LooseFile, hashLengths: ReadonlySet<number>): string {
  if (tag === 'inline' || (url && hashLengths.has(bareNameOf(url).length))) return '';
  return url ? plainStemOf(url) : path.posix.parse(file).name.replace(/-\d+$/, '');
}

export function nameScripts(scripts: readonly LooseFile[]): Map<string, Naming> {
  for (const { source } of scripts) if (source) bindingsOf(source);
  const phrases = phrasesOf(scripts.map(({ source }) => source?.program.body ?? []));
  const hashLengths = lengthsOfBareHashes(scripts);
  const namings = scripts.map((script, index): [string, Naming] => {
    const { file, source, url } = script;
    const { kind, name } = subjectOf(source?.program.body ?? []) ?? {};
    const present = presentNameOf(script, hashLengths);
    const exported = source && onlyExportOf(source);
    const topics = phrases[index] ?? [];
    const inCode = kind ? [name, exported] : [exported, name];
    const given = (url ? [present, ...inCode] : [...inCode, present]).filter(
      (one): one is string => !!one && !SAYS_NOTHING.test(one),
    );
    const [best] = given;
    const longer = best ? topics.map((topic) => joinPhrases(best, topic)) : topics;
    // A guess of one word says little, so it gains a second.
    const isStray = !url && best === present && !present.includes('-') && topics.includes(present);
    const fuller = longer.filter((one) => one.includes('-'));
    const names = [...(isStray || !best ? fuller.slice(0, 1) : []), ...given.slice(0, 1), ...longer]
      .map((one) => (kind ? pascalCase(one) : one))
      .filter((one) => PORTABLE.test(one) && !SAYS_NOTHING.test(one));
    return [file, { kind, names }];
  });
  return new Map(namings);
}
