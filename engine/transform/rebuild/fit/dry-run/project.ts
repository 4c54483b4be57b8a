import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import type { Export } from '../../../../code/modules/syntax.ts';
import type { Node } from '../../../../code/walk.ts';
import { memoize } from '../../../../support/memo.ts';
import type { MappedSource } from '../../bundles.ts';
import type { Tracer } from '../../deployed/trace.ts';
import { Constants } from '../constant.ts';
import type { Pairing } from '../pairing.ts';

/** What the fit needs to know of all sources, as they are linked. */
export interface Links {
  readonly tracer: Tracer;
  sourceAt(program: Node): MappedSource | undefined;
  copiesOf(source: MappedSource): readonly MappedSource[];
  pairingOf(copy: MappedSource): Pairing | undefined;
  /** What an import stands for, or its `member` if it is a namespace. */
  exportBehind(imported: Binding, member?: string): Export | undefined;
}

export interface Project extends Links {
  readonly constants: Constants;
  declarationOf(imported: Binding, member?: string): Binding | undefined;
}

export function projectOf(links: Links): Project {
  const whole = memoize((imported: Binding) => bindingOf(links.exportBehind(imported)?.local));
  const declarationOf: Project['declarationOf'] = (imported, member) =>
    member === undefined ? whole(imported) : bindingOf(links.exportBehind(imported, member)?.local);
  return { ...links, declarationOf, constants: new Constants(declarationOf) };
}
