// Models are asked for JSON, and often answer with the rewritten code instead.
import { isScriptFile, tryParse } from '../../code/parse.ts';
import { DrydockError } from '../../support/errors.ts';
import { countTokens, findOmissions, saysCodeIsSkipped } from '../../support/omissions.ts';
import { toPosix } from '../../support/paths.ts';
import { type CodeBlock, findCodeBlocks } from './code-blocks.ts';
import type { PackedBrief } from './handoff.ts';

export interface CodeAnswer {
  readonly file: string;
  /** The brief whose code it replaces. Without one, it is the whole file. */
  readonly brief?: PackedBrief;
  readonly code: string;
}

export interface Thread {
  readonly briefs: readonly PackedBrief[];
  /** What the model was shown. A placeholder that stands there too is the app's own comment. */
  readonly prompt: string;
  /** Briefs with an answer in JSON, beside which code only illustrates. */
  readonly answered: ReadonlySet<string>;
}

type Target = Omit<CodeAnswer, 'code'>;

const NOT_SOURCE = /^(json[c5]?|sh|bash|shell|console|diff|patch|md|markdown)$/;
const SOURCE_PATH =
  /(?<![\w@.-])(?:\.\/|candidate\/)?(src(?:\/[\p{L}\p{N}_@-][\p{L}\p{N}_@.-]*)+\.\w+)/u;
/** Cleanup may shorten code, but less than this share of it is an excerpt. */
const LEAST_SHARE = 0.6;
/** The same, where the reply speaks of skipping something, or nothing marks the code's end. */
const LEAST_SHARE_IN_DOUBT = 0.95;

function mentions(label: string, name: string): boolean {
  const at = label.indexOf(name);
  return (
    at >= 0 &&
    !/[a-z\d.-]$/i.test(label.slice(0, at)) &&
    !/^[a-z\d]/i.test(label.slice(at + name.length))
  );
}

function fileIn(label: string, briefs: readonly PackedBrief[]): string | undefined {
  const files = [...new Set(briefs.map(({ file }) => file))];
  const byPath = files.find((file) => mentions(label, file)) ?? SOURCE_PATH.exec(label)?.[1];
  const byName = files.filter((file) => mentions(label, file.replace(/.*\//, '')));
  return byPath ?? (byName.length === 1 ? byName[0] : undefined);
}

function targetOf({ labels }: CodeBlock, briefs: readonly PackedBrief[]): Target | undefined {
  // Prose under a heading may speak of other files, so lines that are little but a name go first.
  const isHeading = (label: string): boolean =>
    /^\s*#/.test(label) || label.trim().split(/\s+/).length <= 3;
  const ranked = [...labels.filter(isHeading), ...labels].map(toPosix);
  const file = ranked.map((label) => fileIn(label, briefs)).find(Boolean);
  const brief = ranked
    .map((label) => briefs.find(({ id }) => mentions(label, id)))
    .find((found) => found && found.file === (file ?? found.file));
  if (brief) return { file: brief.file, brief };
  return file === undefined ? undefined : { file };
}

/** A block under a file's name is that file, or else the one part of it that the model was shown. */
function narrow(target: Target, code: string, briefs: readonly PackedBrief[]): Target {
  const [only, ...others] = briefs.filter(({ file }) => file === target.file);
  if (target.brief || !only || others.length > 0) return target;
  const distance = (size = 0): number => Math.abs(size - countTokens(code));
  return distance(only.tokens) <= distance(only.fileTokens) ? { ...target, brief: only } : target;
}

function incomplete(file: string, fault: string): DrydockError {
  return new DrydockError(
    'incomplete-reply',
    `The reply for ${file} ${fault}. Nothing was written. Ask the model for the whole code, or for the JSON that prompt.md describes.`,
  );
}

interface Offered extends Partial<CodeBlock> {
  readonly file: string;
  readonly code: string;
  /** The tokens of what it replaces. */
  readonly size?: number;
}

/** Refuses code with a placeholder in it, or too little of it to be all that it replaces. */
export function requireWhole(offered: Offered, prompt: string): void {
  const { file, code, size = 0, prose = '', isBare } = offered;
  const omission = findOmissions(code).find((found) => !prompt.includes(found));
  if (omission) throw incomplete(file, `leaves code out (“${omission}”)`);
  const share = countTokens(code) / size;
  if (share < (isBare || saysCodeIsSkipped(prose) ? LEAST_SHARE_IN_DOUBT : LEAST_SHARE)) {
    throw incomplete(
      file,
      `leaves code out (it is ${Math.round(share * 100)}% of what it replaces)`,
    );
  }
}

/** A brief may be a fragment, such as a method, which does not parse alone in the prompt either. */
function requireSyntax({ file, brief }: Target, code: string, prompt: string): void {
  if (!isScriptFile(file) || tryParse(file, code).ok) return;
  const shown = findCodeBlocks(prompt).find(({ labels }) => {
    return brief && labels.includes(`## Brief ${brief.id}`);
  });
  if (brief && !(shown && tryParse(file, shown.code).ok)) return;
  throw incomplete(file, 'does not parse, so it may be cut short');
}

function isCandidateCode({ language, code, isBare, labels }: CodeBlock): boolean {
  if (NOT_SOURCE.test(language) || /^\s*(\[\s*)?\{\s*["“']?\w+["”']?\s*:/.test(code)) return false;
  // A reply with no fence and no heading is code only if all of it is.
  return !isBare || labels.some(Boolean) || (/[;{]/.test(code) && tryParse('reply.tsx', code).ok);
}

/** Blocks under one file's name, one for each of its briefs, are those briefs in order. */
function spreadOverBriefs(targets: (Target | undefined)[], briefs: readonly PackedBrief[]): void {
  for (const file of new Set(targets.map((target) => target?.file))) {
    const own = briefs.filter((brief) => brief.file === file);
    const places = [...targets.keys()].filter((at) => targets[at]?.file === file);
    if (own.length < 2 || own.length !== places.length) continue;
    if (places.some((at) => targets[at]?.brief)) continue;
    own.forEach((brief, order) => (targets[places[order] as number] = { file: brief.file, brief }));
  }
}

/** The code in a reply, by what it replaces. One block that is not whole refuses them all. */
export function readCodeAnswers(reply: string, thread: Thread, warnings: string[]): CodeAnswer[] {
  const { briefs, answered } = thread;
  const found = findCodeBlocks(reply);
  if (found.some(({ language }) => /^(diff|patch)$/.test(language))) {
    warnings.push('A diff was passed over: only whole code and JSON are read.');
  }
  // Beside answers in JSON, text with no fence is prose.
  const blocks = found
    .filter((block) => !(block.isBare && answered.size > 0))
    .filter(isCandidateCode);
  const targets = blocks.map((block) => targetOf(block, briefs));
  const [first] = briefs;
  const isLoneScript = blocks.length === 1 && !/^(html|css)$/.test(blocks[0]?.language ?? '');
  if (first && isLoneScript && briefs.every(({ file }) => file === first.file)) {
    targets[0] ??= { file: first.file };
  }
  spreadOverBriefs(targets, briefs);

  const chosen = new Map<string, { block: CodeBlock; target: Target }>();
  for (const [index, block] of blocks.entries()) {
    const named = targets[index];
    if (!named && !block.isClosed && answered.size === 0) {
      throw incomplete(targets.findLast(Boolean)?.file ?? 'this thread', 'is cut short');
    }
    if (!named) {
      warnings.push(`Code block ${index + 1} names no brief and no file, and was passed over.`);
      continue;
    }
    const target = narrow(named, block.code, briefs);
    const covered = target.brief
      ? [target.brief]
      : briefs.filter(({ file }) => file === target.file);
    if (covered.some(({ id }) => answered.has(id))) continue;
    // A model that corrects itself writes the better answer last.
    chosen.set(target.brief?.id ?? target.file, { block, target });
  }
  return [...chosen.values()].map(({ block, target }) => {
    const { file, brief } = target;
    if (!block.isClosed) throw incomplete(file, 'is cut short');
    const size = brief ? brief.tokens : briefs.find((other) => other.file === file)?.fileTokens;
    requireWhole({ ...block, file, size }, thread.prompt);
    requireSyntax(target, block.code, thread.prompt);
    return { ...target, code: block.code };
  });
}
