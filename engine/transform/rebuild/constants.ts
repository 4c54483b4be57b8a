// A bundler replaces names such as `VERSION` or `process.env.API` with values from its config.
// The config is lost, but the map leads from each use to the value in the bundle.
import { parentOf } from '../../code/parents.ts';
import { type Node, propertyNameOf } from '../../code/walk.ts';
import { isPlatformGlobal } from '../../prove/verify/globals.ts';
import type { MappedSource } from './bundles.ts';
import { literalInPlaceOf } from './fit/in-place.ts';
import type { Pairing } from './fit/pairing.ts';
import type { Linker } from './link.ts';
import { inferFlag, isLive } from './fit/live.ts';
import { type Use, isLiteral, useAt } from './uses.ts';

const SPELLED_OUT: Readonly<Record<string, string>> = { '!0': 'true', '!1': 'false' };
const PROVIDED =
  /^(require|module|exports|define|global|process|arguments|Buffer|__(dir|file)name|__webpack_\w+|__non_webpack_\w+)$/;

export const NODE_ENV = 'process.env.NODE_ENV';

/** Each name of a source that the build may have replaced, with the expression that spells it. */
function candidatesIn({ leaves }: Pairing): { name: string; root: Node }[] {
  return leaves.flatMap(({ kind, value, node }) => {
    const member = kind === 'property' && value === 'env' ? parentOf(node) : undefined;
    const whole = parentOf(member);
    if (member?.type === 'MemberExpression' && whole?.type === 'MemberExpression') {
      const { object } = member;
      const lead = object.type === 'MetaProperty' ? 'import.meta' : 'name' in object && object.name;
      const isEnvironment = lead === 'import.meta' || lead === 'process';
      const key = propertyNameOf(whole);
      return isEnvironment && key ? [{ name: `${lead}.env.${key}`, root: whole }] : [];
    }
    const name = String(value);
    return kind === 'global' && !isPlatformGlobal(name) && !PROVIDED.test(name)
      ? [{ name, root: node }]
      : [];
  });
}

/** Rolldown maps a replaced value to what leads up to it: `call(`, `key:`, `name =` or `[`. */
function unmappedLiteralAt({ pairing, written }: Use): Node | undefined {
  const parent = parentOf(written);
  if (parent?.type === 'TemplateLiteral') return undefined;
  const { landings } = pairing;
  const near = landings.filter(
    ({ leaf, offset }) =>
      parent &&
      leaf.kind === 'literal' &&
      offset >= parent.start &&
      offset < written.start &&
      pairing.leavesAt(offset).every(({ kind }) => kind !== 'literal'),
  );
  return near.length === 1 ? near[0]?.leaf.node : undefined;
}

function valueAt(source: MappedSource, use: Use): string | undefined {
  const node = use.deployed ?? literalInPlaceOf(use.pairing, use.written) ?? unmappedLiteralAt(use);
  if (!node || !isLiteral(node)) return undefined;
  const text = source.bundle.text.slice(node.start, node.end);
  return SPELLED_OUT[text] ?? text;
}

function isTypeTest({ written }: Use): boolean {
  const parent = parentOf(written);
  return parent?.type === 'UnaryExpression' && parent.operator === 'typeof';
}

/**
 * The value, as source text, of each constant for which all uses show the same one. A source
 * that needs one whose value does not show is blamed.
 */
export function findConstants(linker: Linker): Map<string, string> {
  const uses = new Map<string, Use[]>();
  const asWritten = new Set([NODE_ENV]);
  for (const source of linker.files) {
    const pairing = linker.pool.pairingOf(source);
    for (const { name, root } of pairing ? candidatesIn(pairing) : []) {
      if (!pairing || !isLive(pairing, root)) continue;
      const isKept =
        pairing.firstAnchorIn(root) ?? pairing.hasDeployedWord(name.replace(/.*\./, ''));
      if (isKept) asWritten.add(name);
      else
        uses.set(name, [
          ...(uses.get(name) ?? []),
          { ...useAt(source, pairing, root), written: root },
        ]);
    }
  }
  const constants = new Map([[NODE_ENV, '"production"']]);
  for (const [name, all] of uses) {
    const reads = all.filter((use) => !isTypeTest(use));
    if (asWritten.has(name) || reads.length === 0) continue;
    const values = new Set(reads.flatMap((use) => valueAt(use.importer, use) ?? []));
    const [value = inferFlag(reads)?.toString(), second] = values;
    if (value !== undefined && !second) constants.set(name, value);
    else
      for (const { importer } of reads)
        linker.blame(importer, `The bundle does not show what ${name} was`);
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
