// Runs in a worker.
import type { Analyse } from '../../code/analysis.ts';
import { bindingsOf } from '../../code/bindings.ts';
import { clauseName, declaredBy } from '../../code/modules/syntax.ts';
import type { Node } from '../../code/walk.ts';
import type { SourceOutline } from '../../protocol/source.ts';
import { type FunctionFacts, analyse as listFunctions } from '../../prove/coverage/functions.ts';

export interface SourceFacts extends Pick<SourceOutline, 'declarations'> {
  readonly functions: readonly FunctionFacts[];
  /** Where each binding is declared, in source order. An import has its name from elsewhere. */
  readonly bindings: readonly (readonly [offset: number, name: string])[];
}

function declarationsIn(statement: Node): SourceFacts['declarations'] {
  const { start, end } = statement;
  const declared = declaredBy('declaration' in statement ? statement.declaration : statement);
  return declared.map((identifier) => ({ name: clauseName(identifier), start, end }));
}

export const analyse: Analyse<SourceFacts> = (source) => ({
  functions: listFunctions(source),
  declarations: (source.program.body as Node[]).flatMap(declarationsIn),
  bindings: bindingsOf(source)
    .all.filter(({ kind }) => kind !== 'import')
    .sort((a, b) => a.offset - b.offset)
    .map(({ offset, name }) => [offset, name]),
});
