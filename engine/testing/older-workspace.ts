// A workspace as a user of the older tools has it: laid out by hand, and never seen by `restore`.
import path from 'node:path';
import { readText } from '../support/files.ts';
import { adoptWorkspace } from '../workflows/adopt/adopt.ts';
import { type Files, makeFolder } from './fixtures.ts';
import { under } from './vendor-apps.ts';

export const GAME = `function clamp(e, t, n) {
  return Math.min(n, Math.max(t, e));
}
function helper11(e) {
  let s = 0;
  for (let i = 0; i < e; i++) s += i;
  return s;
}
class GameClock {}
function Xe() {}
const iY = 4;
const tilesB64 = 'QQ/iY+QQ';
document.body.append([clamp(helper11(iY), 0, 5), tilesB64, typeof new GameClock()].join());
`;

/** The same, with one local named. */
export const NAMED_GAME = GAME.replace(/\bs\b/g, 'total');

export function pageLoading(src: string) {
  return `<!doctype html><html><head><title>Game</title></head><body><script type="module" src="${src}"></script></body></html>`;
}

export const DONOR = { 'index.html': pageLoading('/game.js'), 'game.js': GAME };

export async function makeOlderWorkspace(files: Files = {}, { adopted = true } = {}) {
  const root = await makeFolder({
    '.lab/lab.json': '{ "schemaVersion": "ushman-lab/v4.0" }',
    ...under('asl/donor', DONOR),
    'index.html': pageLoading('/src/main.ts'),
    'src/main.ts': GAME,
    'package.json': '{ "name": "game", "type": "module" }',
    'vite.config.ts': 'export default {};\n',
    ...files,
  });
  if (adopted) await adoptWorkspace({ workspaceRoot: root });
  return root;
}

export async function readJsonAt(root: string, file: string) {
  return JSON.parse(await readText(path.resolve(root, file)));
}
