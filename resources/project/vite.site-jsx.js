// Compiles restored JSX back to the calls that the deployed app made. Comments at the top of a
// file say what those are: the usual `@jsx h`, or for any other expression `@jsxCall (0, r.jsx)`
// and `@jsxsCall (0, r.jsxs)`. A file without them is compiled as Vite always does.
import { Visitor, parseSync, transformWithOxc } from 'vite';
import { isOwnFile } from './vite.site-exact.js';

const PRAGMA = /\/\*\* @(jsxs?)(?:Call)? (.+?) \*\//g;
const STAND_IN = '__site_jsx';

/** @param {string} root @returns {import('vite').Plugin[]} */
export function jsxAsDeployed(root) {
  /** @type {Map<string, Map<string, string>>} */
  const callsByFile = new Map();
  const id = /\.jsx$/;
  return [
    {
      name: 'site:jsx-compile',
      enforce: 'pre',
      transform: {
        filter: { id, code: /\/\*\* @jsxs?(Call)? / },
        handler(code, file) {
          if (!isOwnFile(root, file)) return null;
          const calls = [...code.matchAll(PRAGMA)].reverse();
          callsByFile.set(file, new Map(calls.map(([, name, callee]) => [name, callee])));
          const settings = code.includes('@jsxRuntime classic')
            ? { runtime: /** @type {const} */ ('classic'), pragma: STAND_IN }
            : { runtime: /** @type {const} */ ('automatic'), importSource: STAND_IN };
          const jsx = { ...settings, development: false, pure: false };
          // In a script, the compiler would `require` its functions.
          const options = { lang: /** @type {const} */ ('jsx'), sourceType: 'module', jsx };
          return transformWithOxc(code, file, options);
        },
      },
    },
    {
      name: 'site:jsx-calls',
      enforce: 'pre',
      transform: {
        filter: { id, code: STAND_IN },
        handler(code, file, { magicString: editor }) {
          const calls = callsByFile.get(file);
          if (!calls || !editor) return null;
          const callees = new Map([[STAND_IN, calls.get('jsx')]]);
          const { program } = parseSync(file, code);
          for (const node of program.body) {
            if (node.type !== 'ImportDeclaration' || !node.source.value.startsWith(STAND_IN))
              continue;
            editor.remove(node.start, node.end);
            for (const clause of node.specifiers) {
              const name = code.slice(clause.start, clause.end).split(' ')[0];
              // The two differ only in what a development build of React warns of.
              const callee = calls.get(name) ?? (name.startsWith('jsx') && [...calls.values()][0]);
              if (!callee)
                this.error(`Name the fragment's component, and put key before any spread.`);
              callees.set(clause.local.name, callee);
            }
          }
          new Visitor({
            CallExpression({ callee }) {
              const text = callee.type === 'Identifier' && callees.get(callee.name);
              if (text) editor.overwrite(callee.start, callee.end, text);
            },
          }).visit(program);
          return {
            code: editor.toString(),
            map: editor.generateMap({ hires: 'boundary' }).toString(),
          };
        },
      },
    },
  ];
}
