// A bundler replaces names such as `VERSION` or `process.env.API` with values from its config.
// The config is lost, but the map leads from each use to the value in the bundle.
import { AnyMap, allGeneratedPositionsFor } from '@jridgewell/trace-mapping';
import { lineIndexOf } from '../../code/positions.ts';
import { isPlatformGlobal } from '../../prove/verify/globals.ts';
import { memoize } from '../../support/memo.ts';
import type { MappedBundle, MappedSource } from './bundles.ts';
import type { FreeUse } from './module-facts.ts';
import type { SourcePool } from './pool.ts';

const LITERAL =
  /^(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`\\$]*`|-?\d[\d.e]*|![01]|true|false|null|void 0)(?![\w$])/;
const SPELLED_OUT: Readonly<Record<string, string>> = { '!0': 'true', '!1': 'false' };
const PROVIDED = /^(require|module|exports|define|global|process|arguments)$/;
const MAX_LITERAL_LENGTH = 10_000;

export const NODE_ENV = 'process.env.NODE_ENV';

const traceOf = memoize(({ map, text }: MappedBundle) => ({
  trace: new AnyMap(map.data as ConstructorParameters<typeof AnyMap>[0]),
  lines: lineIndexOf(text),
}));

/** The bundle's text at each place that the map gives for exactly this offset. */
function generatedTextsAt(source: MappedSource, start: number): string[] {
  const { bundle } = source;
  const { trace, lines } = traceOf(bundle);
  const { line, column } = lineIndexOf(source.content).positionAt(start);
  const needle = { source: trace.sources[source.index] ?? '', line, column: column - 1 };
  const [below, above] = ([1, -1] as const).map((bias) =>
    allGeneratedPositionsFor(trace, { ...needle, bias }),
  );
  // A search from both sides agrees only where a mapping starts at the offset itself.
  if (JSON.stringify(below) !== JSON.stringify(above)) return [];
  return (below ?? []).map((place) => {
    const offset = lines.offsetAt({ line: place.line ?? 1, column: (place.column ?? 0) + 1 });
    return bundle.text.slice(offset, offset + MAX_LITERAL_LENGTH);
  });
}

/** Rolldown maps a replaced value to what leads up to it: `call(`, `key:`, `name =` or `[`. */
function generatedTextsOf(source: MappedSource, { start }: FreeUse): string[] {
  const exact = generatedTextsAt(source, start);
  const before = source.content.slice(Math.max(0, start - 100), start);
  const lead = /(?:[\w$]+ *[(=:]|\[) *$/.exec(before)?.[0];
  return exact.length > 0 || !lead ? exact : generatedTextsAt(source, start - lead.length);
}

/** The value, as source text, of each constant for which all uses show the same one. */
export function findConstants(
  pool: SourcePool,
  files: Iterable<MappedSource>,
): Map<string, string> {
  const values = new Map<string, Set<string>>();
  for (const source of files) {
    const facts = pool.factsOf(source);
    if (facts?.text !== source.content) continue;
    for (const use of facts.free) {
      if (isPlatformGlobal(use.name) || PROVIDED.test(use.name) || use.name === NODE_ENV) continue;
      for (const text of generatedTextsOf(source, use)) {
        const literal = LITERAL.exec(text)?.[0];
        const value = text.startsWith(use.name) ? use.name : literal;
        if (value) values.set(use.name, (values.get(use.name) ?? new Set()).add(value));
      }
    }
  }
  const constants = new Map([[NODE_ENV, '"production"']]);
  for (const [name, [value, second]] of values) {
    if (value && value !== name && !second) constants.set(name, SPELLED_OUT[value] ?? value);
  }
  return constants;
}

/** The name that a file must import to have a constant. */
export function bindingOf(constant: string): string {
  return constant.replace(/\..*/, '');
}

export function formatConstants(constants: ReadonlyMap<string, string>): string {
  const lines = ['// Values that the original build put into the code, read from its bundle.'];
  const environment: string[] = [];
  for (const [name, value] of constants) {
    if (name === bindingOf(name)) lines.push(`export const ${name} = ${value};`);
    else environment.push(`    ${JSON.stringify(name.slice('process.env.'.length))}: ${value},`);
  }
  if (environment.length > 0)
    lines.push('export const process = {', '  env: {', ...environment, '  },', '};');
  return `${lines.join('\n')}\n`;
}
