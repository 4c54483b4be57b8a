// Undoes javascript-obfuscator: string arrays, wrappers, tables, dead code, flattening and guards.
import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import { type Node, stringValueOf, walk } from '../../code/walk.ts';
import { type Rule, SourcePrinter } from '../unminify/printer.ts';
import { without } from './declarations.ts';
import { decoderProgramOf } from './decoder-program.ts';
import { type Flattened, readFlattened } from './flattened.ts';
import { findGuards } from './guards.ts';
import { type Constant, type Decode, Indirections } from './indirections.ts';
import { evaluateCalls, inlineAll } from './inline.ts';
import { type StringArray, findStringArrays } from './string-array.ts';

/** Which of a program's decoders, and its arguments. */
export type DecoderCall = readonly [decoder: number, ...args: Constant[]];

/** Runs the donor's decoders, and gives each call's answer where there is a sure one. */
export type RunDecoders = (
  program: string,
  calls: readonly DecoderCall[],
) => Promise<(string | undefined)[]>;

export interface Deobfuscated {
  /** Valid, but not yet formatted. */
  readonly text: string;
  readonly strings: number;
  readonly flattened: number;
  readonly guards: number;
  readonly removedGlobals: readonly string[];
}

const OBFUSCATED_NAME = /\b\w{0,8}_0x[\da-f]{4}/;
const ROTATION = /push['"]?\]?\(\w+(\.|\[['"])shift['"]?\]?\(\)\)/;
const SELF_REPLACING =
  /\b(\w{1,40})\s*=\s*function\s*\(\)\s*\{\s*return \w+;?\s*\}[;,]\s*(return )?\1\(\)/;

/** Cheap, so that ordinary scripts are not parsed. */
export function mayBeObfuscated(text: string): boolean {
  return [OBFUSCATED_NAME, ROTATION, SELF_REPLACING].some((sign) => sign.test(text));
}

function keyOf({ offset }: Binding, args: readonly Constant[]): string {
  return JSON.stringify([offset, ...args]);
}

async function decodeStrings(
  source: ParsedSource,
  arrays: readonly StringArray[],
  runDecoders: RunDecoders,
): Promise<Map<string, string | undefined>> {
  const answers = new Map<string, string | undefined>();
  for (const array of arrays) {
    const calls = new Map<string, DecoderCall>();
    const note: Decode = (decoder, args) =>
      void calls.set(keyOf(decoder, args), [array.decoders.indexOf(decoder), ...args]);
    const known = new Indirections(new Set(array.decoders), note, new Set());
    evaluateCalls(source, known);
    const program = decoderProgramOf(source, array, known);
    const decoded = await runDecoders(program, [...calls.values()]);
    for (const [at, key] of [...calls.keys()].entries()) answers.set(key, decoded[at]);
  }
  return answers;
}

/** `{ "a": 1, ["b"]() {} }` → `{ a: 1, b() {} }` */
const plainKeys: Rule = {
  name: 'plain-keys',
  rewrite(node, printer) {
    if (node.type !== 'Property' && node.type !== 'MethodDefinition') return undefined;
    const name = stringValueOf(node.key) ?? '';
    const isSpecial = node.computed && /^(constructor|prototype|__proto__)$/.test(name);
    if (!/^[A-Za-z_$][\w$]*$/.test(name) || isSpecial) return undefined;
    const { text } = printer.source;
    const before = text.slice(node.start, node.key.start).replace(/\[[\s(]*$/, '');
    const between = text.slice(node.key.end, node.value.start).replace(/^[\s)]*\]/, '');
    const after = text.slice(node.value.end, node.end);
    return `${before} ${name}${between}${printer.print(node.value, node)}${after}`;
  },
};

function straighten(source: ParsedSource): Omit<Deobfuscated, 'strings'> {
  const guards = findGuards(source);
  const loops = new Map<Node, Flattened>();
  walk(source.program, (node) => {
    const flattened = readFlattened(node);
    if (flattened) loops.set(node, flattened);
  });
  const inOrder: Rule = {
    name: 'in-order',
    rewrite: (node, printer) =>
      loops
        .get(node)
        ?.statements.map((statement) => `${printer.print(statement)};`)
        .join(''),
  };
  const counters = [...loops.values()].flatMap(({ declarations }) => declarations);
  const rules = [without(new Set([...guards.nodes, ...counters])), inOrder, plainKeys];
  const globals = [...guards.names].filter(({ scope }) => scope.type === 'global');
  return {
    text: new SourcePrinter(source, rules, () => true).printFile(),
    flattened: loops.size,
    guards: guards.count,
    removedGlobals: globals.map(({ name }) => name),
  };
}

/** Undefined for a script that is not obfuscated. It throws for one that cannot be undone whole. */
export async function deobfuscate(
  source: ParsedSource,
  runDecoders: RunDecoders,
): Promise<Deobfuscated | undefined> {
  const arrays = findStringArrays(source);
  const names = source.text.match(new RegExp(OBFUSCATED_NAME, 'g')) ?? [];
  if (arrays.length === 0 && new Set(names).size < 3) return undefined;
  const answers = await decodeStrings(source, arrays, runDecoders);
  const inlined = inlineAll(source, arrays, (decoder, args) => answers.get(keyOf(decoder, args)));
  const inlinedSource = parse(source.file, inlined.text, { sourceType: source.sourceType });
  bindingsOf(inlinedSource);
  const straight = straighten(inlinedSource);
  const removedGlobals = [...inlined.removedGlobals, ...straight.removedGlobals];
  return { ...straight, strings: new Set(answers.values()).size, removedGlobals };
}
