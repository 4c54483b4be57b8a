// No map says which value a source exports under a name, so that is told by where its code came from.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { exportsOf } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { contains, spanAt } from '../../../code/spans.ts';
import { isCallable, soleValueOf } from '../../../code/values.ts';
import { type Node, walk } from '../../../code/walk.ts';
import { leafOf } from './leaves.ts';
import type { Pairing } from './pairing.ts';

const DECLARES = /^(Function|Class|Variable|ExportNamed|ExportDefault)Declaration$/;

/** The variables that pass a value on, and the code that makes it. */
export function follow(start: Node): { aliases: Binding[]; maker: Node } {
  const aliases: Binding[] = [];
  let maker = start;
  for (let alias = bindingOf(maker); alias && !aliases.includes(alias); alias = bindingOf(maker)) {
    aliases.push(alias);
    maker = soleValueOf(alias) ?? alias.defs[0]?.node ?? maker;
  }
  const holder = parentOf(maker);
  return { aliases, maker: holder?.type === 'VariableDeclarator' ? holder : maker };
}

/** The statements of a source whose code a minifier could have put into `maker`. */
function reachedFrom(maker: Node, statements: readonly Node[]): Set<Node | undefined> {
  const reached = new Set([spanAt(statements, maker.start)]);
  for (const statement of reached) {
    if (!statement) continue;
    walk(statement, (node) => {
      const declared = bindingOf(node)?.defs[0]?.name;
      if (declared) reached.add(spanAt(statements, declared.start));
    });
  }
  return reached;
}

function valueOf(maker: Node): Node {
  return maker.type === 'VariableDeclarator' ? (maker.init ?? maker) : maker;
}

function isSameLiteral(written: Node, deployed: Node): boolean {
  const [mine, theirs] = [written, deployed].map((maker) => leafOf(valueOf(maker)));
  return mine?.kind === 'literal' && theirs?.kind === 'literal' && mine.value === theirs.value;
}

/** Whether the deployed value was made from what the source exports as `name`. */
export function exportsAs(pairing: Pairing, name: string, offered: Node): boolean {
  const { local } = exportsOf(pairing.parsed).named.get(name) ?? {};
  const [written, deployed] = [local && follow(local), follow(offered)];
  const origins = deployed.aliases.flatMap((alias) => pairing.origins.get(alias) ?? []);
  if (origins.length > 0) return origins.some((origin) => written?.aliases.includes(origin));

  const statements: readonly Node[] = pairing.parsed.program.body;
  const places = pairing.landings
    .filter(({ leaf, isExact }) => isExact && contains(deployed.maker, leaf.node))
    .map(({ offset }) => ({ start: offset, end: offset + 1 }));
  const isPassedOn = !written || written.aliases.at(-1)?.kind === 'import';
  if (isPassedOn) return places.length === 0 || !isCallable(valueOf(deployed.maker));
  if (!places.some((place) => contains(written.maker, place)))
    return isSameLiteral(written.maker, deployed.maker);
  const reached = reachedFrom(written.maker, statements);
  return places
    .map(({ start }) => spanAt(statements, start))
    .every((statement) => reached.has(statement) || !DECLARES.test(statement?.type ?? ''));
}
