// Reads the RuleTester files of ESLint plugins as labelled snippets.
import path from 'node:path';
import vm from 'node:vm';
import { compareVersions } from '../../engine/inspect/compat/data/versions.ts';
import { readText } from '../../engine/support/files.ts';

type Report = string | { message?: string; messageId?: string; data?: { name?: string } };

interface RuleCase {
  readonly code: string;
  readonly options?: readonly { version?: string; ignores?: unknown; polyfills?: unknown }[];
  readonly errors?: readonly Report[];
}

type Cases = Record<'valid' | 'invalid', (string | RuleCase)[]>;

export interface LabelledSnippet {
  readonly code: string;
  /** Each is a pattern for the keys that stand for one feature. */
  readonly uses: readonly string[];
  readonly doesNotUse: readonly string[];
}

/** From the words of a rule's name or message to the data's keys. The first match counts. */
const SYNTAX: readonly (readonly [RegExp, string])[] = [
  [/accessor properties/, 'functions.[gs]et$'],
  [/arrow function/, 'arrow_functions'],
  [/async iteration/, 'for_await_of|async_generator'],
  [/async function/, 'async_(generator_)?function'],
  [/bigint( is|$| property)/, 'builtins.Big'],
  [/binary numeric/, 'binary_numeric'],
  [/octal numeric/, 'octal_numeric'],
  [/numeric separators/, 'numeric_separators'],
  [/block scoped functions/, 'block_level_functions'],
  [/block scoped variables/, 'statements.(let|const)$'],
  [/static block/, 'initialization_blocks'],
  [/private in/, 'private_class_fields_in'],
  [/private field/, 'private_class_fields$'],
  [/class declarations|no classes/, 'javascript.classes$'],
  [/computed properties/, 'computed_property_names'],
  [/default parameters/, 'default_parameters'],
  [/destructuring/, 'operators.destructuring'],
  [/dynamic import|'import\(\)'/, 'operators.import$'],
  [/import\.meta/, 'import_meta'],
  [/export \* as/, 'export.namespace'],
  [/modules/, 'statements.(import|export)$'],
  [/exponential/, 'exponentiation'],
  [/for of/, 'for_of|for_await_of'],
  [/generator/, 'generator_function'],
  [/json superset|u202[89]/, 'json_superset'],
  [/logical assignment/, '(logical_or|logical_and|nullish_coalescing)_assignment'],
  [/nullish coalescing/, 'nullish_coalescing$'],
  [/malformed template|invalid escape/, 'template_literal_revision'],
  [/template literals/, 'template_literals$'],
  [/new.target/, 'new_target'],
  [/optional '?catch/, 'optional_catch_binding'],
  [/optional chaining/, 'optional_chaining'],
  [/property shorthands/, 'shorthand_(method|property)_names'],
  [/lookbehind/, 'lookbehind_assertion'],
  [/named capture/, 'named_capturing_group|named_backreference'],
  [/regexp '?d'? flag/, 'RegExp.hasIndices'],
  [/regexp '?s'? flag/, 'RegExp.dotAll'],
  [/regexp '?u'? flag/, 'RegExp.unicode$'],
  [/regexp '?y'? flag/, 'RegExp.sticky'],
  [/unicode property escape/, 'unicode_character_class_escape'],
  [/rest.spread properties/, 'rest_in_objects|spread_in_object_literals'],
  [/rest parameters/, 'rest_parameters'],
  [/spread elements/, 'spread_in_(arrays|function_calls)'],
  [/trailing function commas|commas in parameter/, 'trailing_commas_in_functions'],
  [/code ?point escape/, 'unicode_point_escapes'],
  [/hashbang/, 'hashbang_comments'],
  [/top level 'await'/, 'await.top_level'],
  [/error cause/, 'options_cause_parameter'],
];

/** Undefined where the data has no key for just what the rule reports. */
function labelOf(report: Report): string | undefined {
  const { message, messageId, data } = typeof report === 'string' ? { message: report } : report;
  const text = message ?? messageId ?? '';
  const words = text.toLowerCase().replaceAll('-', ' ');
  const syntax = SYNTAX.find(([pattern]) => pattern.test(words))?.[1];
  const name = data?.name ?? /'([A-Z][\w.]+|globalThis)'/.exec(text)?.[1];
  if (syntax || !name || /subclassing/.test(words)) return syntax;
  const key = name
    .replace('.prototype', '')
    .replace('trimLeft', 'trimStart')
    .replace('trimRight', 'trimEnd');
  return `builtins\\.${key}(\\.|$)`;
}

function casesIn(source: string, file: string): Record<keyof Cases, RuleCase[]> {
  const all: Cases = { valid: [], invalid: [] };
  class RuleTester {
    static isSupported = (): boolean => true;
    run(_name: string, _rule: unknown, { valid, invalid }: Cases): void {
      all.valid.push(...valid);
      all.invalid.push(...invalid);
    }
  }
  class Linter {
    defineRule(): void {}
    verify = (): never[] => [];
  }
  // The files are run only to list their cases, so what they import is a stand-in.
  const require = (name: string): unknown =>
    name === 'path' ? path : name.endsWith('/tester') ? RuleTester : { RuleTester, Linter };
  const globals = { require, process: { env: {} }, __dirname: path.dirname(file) };
  vm.runInNewContext(`(() => {${source}\n})()`, globals, { filename: file });
  const full = (item: string | RuleCase): RuleCase =>
    typeof item === 'string' ? { code: item } : item;
  return { valid: all.valid.map(full), invalid: all.invalid.map(full) };
}

/** The target is the rule's first option, or that option's `version`. */
function versionOf({ options: [first] = [] }: RuleCase): string {
  const target = typeof first === 'object' ? first.version : first;
  return /[\d.]+/.exec(String(target ?? ''))?.[0] ?? '0';
}

/** Many cases are repeated for each target, at most under another opening comment. */
function distinct(snippets: readonly LabelledSnippet[]): LabelledSnippet[] {
  const identityOf = ({ code, uses, doesNotUse }: LabelledSnippet): string =>
    JSON.stringify([code.replace(/^\/\*.*?\*\//, ''), uses, doesNotUse]);
  return [...new Map(snippets.map((snippet) => [identityOf(snippet), snippet])).values()];
}

/**
 * An invalid case uses the features that its errors name. A valid case uses none of those that
 * the file's invalid cases name, unless an option or a newer target is what allows it.
 */
export async function readRuleTests(
  file: string,
): Promise<{ snippets: LabelledSnippet[]; unlabelled: number }> {
  const { valid, invalid } = casesIn(await readText(file), file);
  const lackingIn = new Map<string, string[]>();
  const positives = invalid.map((item) => {
    const uses = [...new Set((item.errors ?? []).flatMap((error) => labelOf(error) ?? []))];
    for (const use of uses) lackingIn.set(use, [...(lackingIn.get(use) ?? []), versionOf(item)]);
    return { code: item.code, uses, doesNotUse: [] };
  });
  const negatives = valid
    .filter(({ options }) => !options?.[0]?.ignores && !options?.[0]?.polyfills)
    .map((item) => {
      const isLacking = (version: string): boolean =>
        compareVersions(versionOf(item), version) <= 0;
      const lacking = [...lackingIn].filter(([, versions]) => versions.every(isLacking));
      return { code: item.code, uses: [], doesNotUse: lacking.map(([label]) => label) };
    });
  return {
    snippets: distinct([...positives, ...negatives]).filter(
      ({ uses, doesNotUse }) => uses.length + doesNotUse.length > 0,
    ),
    unlabelled: distinct(positives).filter(({ uses }) => uses.length === 0).length,
  };
}
