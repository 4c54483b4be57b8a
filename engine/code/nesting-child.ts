// Prints how deep the script on standard input nests. On very deep code it crashes instead.
import { text as readAll } from 'node:stream/consumers';
import { type ParserOptions, parseSync } from 'oxc-parser';
import { walk } from './walk.ts';

/** The links of these chains take less stack than other nodes, and real bundles have long ones. */
const WEIGHTS: Record<string, number> = {
  BinaryExpression: 0.25,
  LogicalExpression: 0.25,
  ConditionalExpression: 0.5,
  IfStatement: 0.5,
};

const lang = process.argv[2] as ParserOptions['lang'];
const { program } = parseSync('code', await readAll(process.stdin), { lang, preserveParens: true });
let depth = 0;
let deepest = 0;
walk(
  program,
  ({ type }) => {
    depth += WEIGHTS[type] ?? 1;
    deepest = Math.max(deepest, depth);
  },
  ({ type }) => {
    depth -= WEIGHTS[type] ?? 1;
  },
);
console.log(deepest);
