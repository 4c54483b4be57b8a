import { importOf } from '../../../code/modules/syntax.ts';
import { isFunction, stringValueOf } from '../../../code/walk.ts';
import { type Rule, clue } from '../rule.ts';
import { calledName } from '../shapes.ts';
import { camelCase, stemOf } from '../words.ts';
import { parentOf } from '../../../code/parents.ts';
import { returnedBy } from '../../../code/values.ts';
import type { Subject } from '../subject.ts';

const WRAPPER_PARAMETERS = ['module', 'exports', 'require'];

/** `import a from "./camera.js"`, `a = require("react")`, and the parameters of a module wrapper. */
export const moduleName: Rule = {
  id: 'module-name',
  ofValue(value) {
    if (value.type === 'ImportExpression')
      return clue(nameOfModule(stringValueOf(value.source)), 0.8);
    if (value.type !== 'CallExpression' || calledName(value) !== 'require') return undefined;
    return clue(nameOfModule(stringValueOf(value.arguments[0])), 0.9);
  },
  ofUse(use, parent) {
    // Vite's `preload(() => import("./page.js"), [])`.
    if (parent.type !== 'CallExpression' || parent.callee !== use) return undefined;
    const [load, files] = parent.arguments;
    const isImport = load && isFunction(load) && returnedBy(load)?.type === 'ImportExpression';
    const hasFiles = files?.type === 'ArrayExpression' || files?.type === 'CallExpression';
    return isImport && hasFiles ? clue('preloadModule', 0.8) : undefined;
  },
  ofBinding(subject) {
    const imported = importOf(subject.binding);
    if (!imported) return clue(wrapperRole(subject), 0.9);
    const isWholeModule = imported.name === '*' || imported.name === 'default';
    return isWholeModule ? clue(nameOfModule(imported.specifier), 0.85) : undefined;
  },
};

function nameOfModule(specifier: string | undefined): string | undefined {
  const stem = stemOf(specifier ?? '');
  // Numbered modules and hashed chunks have no name to give.
  if (/\d{2}|^(chunk|module)\b|[.-](?=[\w-]*[A-Z])[\w-]{8}$/.test(stem)) return undefined;
  return /^[A-Z][A-Za-z]*$/.test(stem) ? stem : camelCase(stem);
}

function wrapperRole({ parameter, members }: Subject): string | undefined {
  if (!parameter) return undefined;
  const entry = parentOf(parameter.owner);
  const table = parentOf(entry);
  const isNumbered =
    table?.type === 'ObjectExpression' &&
    table.properties.length > 2 &&
    table.properties.slice(0, 3).every((property) => {
      if (property.type !== 'Property' || !isFunction(property.value)) return false;
      return property.key.type === 'Literal' && typeof property.key.value === 'number';
    });
  const loadsAsBundle = isNumbered && parameter.owner.params.length <= 3;
  if (loadsAsBundle) return WRAPPER_PARAMETERS[parameter.index];
  return members.has('exports') && members.size <= 2 ? 'module' : undefined;
}
