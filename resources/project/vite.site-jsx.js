// Compiles restored JSX back to the calls that the deployed app made. Comments at the top of a
// file say what those are: the usual `@jsx h`, or for any other expression `@jsxCall (0, r.jsx)`
// and `@jsxsCall (0, r.jsxs)`. A file without them is compiled as Vite always does.
import { Visitor, parseSync, transformWithOxc } from 'vite';
import { isOwnFile } from './vite.site-exact.js';

const PRAGMA = /\/\*\* @(jsxs?)(?:Call)? (.+?) \*\//g;
const STAND_IN = '__site_jsx';

/** @param {string} root @returns {import('vite').Plugin} */
export function jsxAsDeployed(root) {
  return {
    name: 'site:jsx-as-deployed',
    enforce: 'pre',
    transform: {
      filter: { id: /\.jsx$/, code: /\/\*\* @jsxs?(Call)? / },
      handler: (code, file) => (isOwnFile(root, file) ? compileJsx(code, file) : null),
    },
  };
}

/** Null for a file without such comments. @param {string} text @param {string} file */
export async function compileJsx(text, file) {
  const pragmas = [...text.matchAll(PRAGMA)].reverse();
  if (pragmas.length === 0 || !file.endsWith('.jsx')) return null;
  const settings = text.includes('@jsxRuntime classic')
    ? { runtime: /** @type {const} */ ('classic'), pragma: STAND_IN }
    : { runtime: /** @type {const} */ ('automatic'), importSource: STAND_IN };
  const jsx = { ...settings, development: false, pure: false };
  // In a script, the compiler would `require` its functions.
  const options = { lang: /** @type {const} */ ('jsx'), sourceType: 'module', jsx };
  const { code, map } = await transformWithOxc(text, file, options);
  const calls = new Map(pragmas.map(([, name, callee]) => [name, callee]));
  return { code: withCalls(code, file, calls), map };
}

/**
 * Puts the deployed calls in the place of the compiler's. Every line stays where it is.
 * @param {string} code
 * @param {string} file
 * @param {Map<string, string>} calls
 */
function withCalls(code, file, calls) {
  const callees = new Map([[STAND_IN, calls.get('jsx')]]);
  /** @type {{ start: number, end: number, text: string }[]} */
  const edits = [];
  const { program } = parseSync(file, code);
  for (const node of program.body) {
    if (node.type !== 'ImportDeclaration' || !node.source.value.startsWith(STAND_IN)) continue;
    edits.push({ start: node.start, end: node.end, text: '' });
    for (const clause of node.specifiers) {
      const name = code.slice(clause.start, clause.end).split(' ')[0];
      // The two differ only in what a development build of React warns of.
      const callee = calls.get(name) ?? (name.startsWith('jsx') && [...calls.values()][0]);
      if (!callee) {
        throw new Error(`${file}: name the fragment's component, and put key before any spread.`);
      }
      callees.set(clause.local.name, callee);
    }
  }
  new Visitor({
    CallExpression({ callee }) {
      const text = callee.type === 'Identifier' && callees.get(callee.name);
      if (text) edits.push({ start: callee.start, end: callee.end, text });
    },
  }).visit(program);
  let result = '';
  let reached = 0;
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    result += code.slice(reached, start) + text;
    reached = end;
  }
  return result + code.slice(reached);
}
