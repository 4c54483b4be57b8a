import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { type TextEdit, applyTextEdits } from '../../code/edit.ts';
import { formatSource } from '../../code/format.ts';
import { namesFunction } from '../../code/hazards.ts';
import { parentOf } from '../../code/parents.ts';
import { type ParsedSource, parse } from '../../code/parse.ts';
import { isOutermost } from '../../code/values.ts';
import type { Node } from '../../code/walk.ts';
import type { Job } from '../../protocol/operation.ts';
import { decodeText, shorten } from '../../support/text.ts';
import {
  type Project,
  type ProjectFile,
  storedForm,
} from '../../transform/codemod/project/load.ts';
import { planProjectRenames } from '../../transform/codemod/project/rename.ts';
import { type NamingOptions, type NamingPlan, toNamingPlan } from '../../transform/naming/plan.ts';
import type { Asker } from './asker.ts';
import type { Piece } from './pieces.ts';
import { labelsOf, questionOnBindings } from './questions.ts';

export interface Suggestion {
  readonly file: string;
  readonly name: string;
  readonly comment?: string;
}

export type Suggestions = ReadonlyMap<Binding, Suggestion>;

/** Plain ASCII, so that no name can pass for another. */
const PLAIN_NAME = /^[A-Za-z_$][\w$]{0,59}$/;
const LABEL = /__\d+$/;
const LONGEST_COMMENT = 120;

export async function askForNames(
  batches: readonly Piece[][],
  asker: Asker,
  isMangled: (name: string) => boolean,
  { signal, onProgress }: Job,
): Promise<Suggestions> {
  const suggestions = new Map<Binding, Suggestion>();
  for (const [done, batch] of batches.entries()) {
    signal?.throwIfAborted();
    onProgress?.({ step: 'ask', message: 'Asking for names', done, total: batches.length });
    const answer = await asker.ask(
      questionOnBindings(batch, (binding) => suggestions.get(binding)?.name),
    );
    const labels = labelsOf(batch);
    for (const { source, wanted } of batch) {
      for (const binding of wanted) {
        const label = labels.get(binding) ?? '';
        const name = answer?.names[label] ?? '';
        if (!PLAIN_NAME.test(name) || LABEL.test(name) || isMangled(name)) continue;
        const comment = plainSentence(answer?.comments?.[label] ?? '');
        suggestions.set(binding, { file: source.file, name, comment });
      }
    }
  }
  return suggestions;
}

/** It can neither end its comment, nor be a directive to a build tool such as `@__PURE__`. */
function plainSentence(text: string): string {
  const words = text.replace(/[^\p{L}\p{N}.,;:'’()%+-]+/gu, ' ').trim();
  return shorten(words, LONGEST_COMMENT);
}

/** The safe renames among the suggestions, each with its comment. */
export async function planSuggestions(
  project: Project,
  suggestions: Suggestions,
  isMangled: (name: string) => boolean,
  { files, keepFunctionNames }: NamingOptions,
): Promise<NamingPlan> {
  const requests = [...suggestions]
    .filter(([, { file }]) => files?.includes(file) ?? true)
    .filter(([binding]) => !(keepFunctionNames && namesFunction(binding)))
    .map(([{ offset }, { file, name }]) => ({ file, offset, to: name }));
  const plan = planProjectRenames(project, requests, {
    followsAlias: isMangled,
    keepDeployedExports: true,
  });
  const applied = new Set(plan.applied.map(({ binding }) => binding));
  for (const [file, content] of plan.edits) {
    const before = project.files.get(file) as ProjectFile;
    const { text, sourceType } = before.source;
    const renamed = parse(file, decodeText(Buffer.from(content)).text, { sourceType });
    // A rename adds no binding, so each keeps its place in the list.
    const edits = bindingsOf(before.source).all.flatMap((binding, index) => {
      const { name, comment } = (applied.has(binding) && suggestions.get(binding)) || {};
      const now = bindingsOf(renamed).all[index];
      return comment && now && now.name === name ? commentOn(renamed, now, comment) : [];
    });
    const commented = applyTextEdits(renamed.text, edits);
    // Longer names push lines past their width, but a layout of the user's own stays.
    const wasFormatted = (await formatSource(file, text).catch(() => undefined)) === text;
    const result = wasFormatted ? await formatSource(file, commented) : commented;
    plan.edits.set(file, storedForm(before, result));
  }
  return toNamingPlan(plan, suggestions.size, () => 'model');
}

function commentOn({ text }: ParsedSource, binding: Binding, comment: string): TextEdit[] {
  const statement = isOutermost(binding) && namesFunction(binding) && statementOf(binding);
  if (!statement) return [];
  const { start } = statement;
  const indent = text.slice(text.lastIndexOf('\n', start) + 1, start);
  const above = text.slice(Math.max(0, start - 200), start).trimEnd();
  const hasComment = above.endsWith('*/') || /^\s*\/\//.test(above.split('\n').at(-1) ?? '');
  if (hasComment) return [];
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const gap = indent.trim() === '' ? lineEnd + indent : ' ';
  return [{ start, end: start, text: `/** ${comment} */${gap}` }];
}

/** The statement that declares this binding and no other. */
function statementOf({ defs: [first] }: Binding): Node | undefined {
  const node = first?.node.type === 'VariableDeclarator' ? parentOf(first.node) : first?.node;
  if (!node || (node.type === 'VariableDeclaration' && node.declarations.length > 1))
    return undefined;
  const parent = parentOf(node);
  return parent?.type.startsWith('Export') ? parent : node;
}
