import { findCommand } from '../../engine/hosts/cli/commands.ts';

export const VENDOR = '--vendor=tackle --vendor-root=tackle';

/** What a command starts. In `page`, no earlier play can be carried over. */
export type Weight = 'light' | 'build' | 'page';

/** A command that writes, as it is typed in a copy of the template. */
export interface Writer {
  readonly line: string;
  readonly weight: Weight;
  /** The workspace that it writes to. */
  readonly workspace: string;
}

/** `fresh` does not exist yet. `template.ts` makes the others. */
export const WORKSPACES = ['workspace', 'fresh', 'changed', 'older', 'recorded'];

/** Operations that only the cockpit calls. `call.ts` runs them. */
function called(...calls: [name: string, input?: object][]): string {
  const words = calls.flatMap(([name, input = {}]) => [name, JSON.stringify(input)]);
  return ['call', ...words].join(' ');
}

/** One session of an agent with the MCP server. */
function asked(...calls: [tool: string, input?: object][]): string {
  return called(...calls).replace('call', 'mcp workspace');
}

const workspace = 'workspace';

const LIGHT = [
  'undo workspace',
  'init app fresh',
  'init visit.har fresh',
  'adopt older',
  'recording move recorded',
  'recover workspace',
  'promote workspace src/least.js',
  'ledger note workspace Checked',
  'merge workspace return.zip',
  'merge reject workspace PLAN Unwanted',
  'vendor manifest write workspace',
  'verify workspace --record --write-result',
  'equiv emit-baseline workspace',
  'state-report workspace --write',
  'progress workspace --append',
  'vendor cleanup-progress workspace --bundle=src/app.js --append',
  'briefs workspace',
  'briefs round workspace',
  'vendor subdivide-briefs workspace --bundle=src/app.js',
  'briefs pack workspace',
  'briefs prompts workspace',
  'briefs split --thread-dir=thread',
  'pack-return edited --out=again.zip',
  `vendor map deterministic workspace ${VENDOR}`,
  'vendor map consensus workspace --voters=votes',
  'compat lock --findings=findings.json --out=workspace/compat.lock.json',
  'report workspace',
  'compat resolve --lock=lock.json --browser=chrome --out=resolved.json',
  called(['verify.triage', { workspace, record: true, saveBaseline: true }]),
  called(['briefs.fromHotspot', { workspace, file: 'src/app.js', line: 1, column: 1 }]),
  called(['merge.plan', { workspace, returns: ['return.zip'] }]),
  called(
    ['cockpit.saveSettings', { editor: 'edit' }],
    ['board.remember', { workspace }],
    ['board.forget', { workspace }],
    ['board.scan', { folder: '.' }],
  ),
];

const WITH_BUILD = [
  'merge workspace return.zip --apply --no-parity',
  'match changed',
  'accept changed src/app.js:1 --reason=Meant',
  'refuse workspace function-text',
  'rename workspace a smaller',
  'move workspace a src/smaller.js',
  'split workspace src/app.js --into=src/smaller.js=a',
  'rename-file workspace src/app.js src/main.js',
  'vendor sbom workspace',
  'compat scan app --out=findings.json',
  asked(['rename', { from: 'a', to: 'smaller' }], ['undo']),
  asked([
    'edit',
    { file: 'src/app.js', hash: 'HASH', replacements: [{ find: 'e<t?', replace: '(e<t)?' }] },
  ]),
  called(['source.edit', { workspace, file: 'src/notes.js', text: 'export{};' }]),
  called(['merge.decide', { workspace, planId: 'PLAN', apply: true, parity: false }]),
];

const WITH_PAGE = [
  'take-back changed',
  'old-against-new changed --seconds=1',
  'first-screen workspace',
  'import-scenario workspace clicks.json',
  'name workspace --model=compatible/stub --base-url=MODEL --yes',
  asked(['split', { file: 'src/app.js', into: ['src/smaller.js=a'] }], ['gate']),
  called(['recorder.start', { workspace }], ['recorder.stop', { saveAs: 'visit' }]),
  'spector capture workspace --state=opened',
  'merge workspace return.zip --apply',
  'tree-shake workspace --pre-snapshot-tag=before',
  `vendor swap workspace ${VENDOR}`,
  `vendor extract workspace ${VENDOR}`,
  `vendor link workspace ${VENDOR} --strategy=vite-rebuild`,
  'vendor codemod apply workspace --mapping=votes/one.json --mode=extract',
  'explore workspace --actions=3',
  'characterize workspace',
  'equiv workspace --write-result',
  'parity workspace --no-cache',
  'gate workspace',
  'resume workspace --no-explore --skip=characterize',
  'restore app fresh --no-explore',
];

/** `blanks` gives what only the template knows, by the word in capitals that stands for it. */
export function listWriters(blanks: Readonly<Record<string, string>> = {}): Writer[] {
  const lines = { light: LIGHT, build: WITH_BUILD, page: WITH_PAGE };
  return (Object.keys(lines) as Weight[]).flatMap((weight) =>
    lines[weight].map((line) => ({
      line: line.replace(/\b[A-Z]{4,}\b/g, (word) => blanks[word] ?? word),
      weight,
      workspace: line.split(' ').find((word) => WORKSPACES.includes(word)) ?? workspace,
    })),
  );
}

/** The operations of the table that a writer runs. */
export function operationsOf({ line }: Writer): string[] {
  const words = line.split(' ');
  if (words[0] === 'call') return words.filter((_, index) => index % 2 === 1);
  return [findCommand(words)?.operationName ?? line];
}
