// node rename-child.ts <bundle> [<folder with Babel>]: prints the milliseconds from text to text.
import { createRequire } from 'node:module';
import path from 'node:path';
import { bindingsOf } from '../../engine/code/bindings.ts';
import { renameBindings } from '../../engine/transform/codemod/rename/batch.ts';
import { isOutermost } from '../../engine/code/values.ts';
import { readText } from '../../engine/support/files.ts';
import { parse } from '../../engine/code/parse.ts';

const RENAMES = 5000;
/** Babel walks the whole scope for each name, so a sample is timed and stands for the rest. */
const BABEL_SAMPLE = 5;

interface BabelScope {
  readonly bindings: Record<string, unknown>;
  rename(from: string, to: string): void;
}

function timeDrydock(text: string): number {
  const startedAt = performance.now();
  const source = parse('bundle.js', text);
  const chosen = bindingsOf(source).all.filter(isOutermost).slice(0, RENAMES);
  const requests = chosen.map(({ offset }, index) => ({ offset, to: `renamed${index}` }));
  const { applied } = renameBindings(source, requests);
  console.error(`Drydock renamed ${applied.length} of ${RENAMES}`);
  return performance.now() - startedAt;
}

function timeBabel(text: string, require: NodeJS.Require): number {
  const startedAt = performance.now();
  const tree: unknown = require('@babel/parser').parse(text);
  const scopes: BabelScope[] = [];
  require('@babel/traverse').default(tree, {
    Function(wrapper: { scope: BabelScope; skip(): void }) {
      scopes.push(wrapper.scope);
      wrapper.skip();
    },
  });
  const namesOf = (scope: BabelScope): string[] => Object.keys(scope.bindings);
  const [outermost] = scopes.sort((a, b) => namesOf(b).length - namesOf(a).length) as [BabelScope];
  const names = namesOf(outermost).slice(0, RENAMES);
  const sample = names.filter((_, index) => index % (RENAMES / BABEL_SAMPLE) === 0);
  const renamingAt = performance.now();
  sample.forEach((name, index) => outermost.rename(name, `renamed${index}`));
  const eachRename = (performance.now() - renamingAt) / sample.length;
  require('@babel/generator').default(tree, { compact: true });
  return performance.now() - startedAt + eachRename * (names.length - sample.length);
}

const [bundle = '', babel] = process.argv.slice(2);
const text = await readText(bundle);
console.log(babel ? timeBabel(text, createRequire(path.join(babel, 'a.js'))) : timeDrydock(text));
