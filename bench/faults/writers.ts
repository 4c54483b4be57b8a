import { VENDOR } from './template.ts';

/** A command that writes, as it is typed in a copy of the template. */
export interface Writer {
  readonly line: string;
  readonly usesBrowser: boolean;
  /** The workspace that it writes to. */
  readonly workspace: string;
}

const WITHOUT_BROWSER = [
  'undo workspace',
  'init app fresh',
  'merge workspace return.zip --apply --no-parity',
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
  'briefs round workspace',
  'vendor subdivide-briefs workspace --bundle=src/app.js',
  'briefs pack workspace',
  'briefs prompts workspace',
  'briefs split --thread-dir=thread',
  'pack-return edited --out=again.zip',
  `vendor map deterministic workspace ${VENDOR}`,
  'vendor map consensus workspace --voters=votes',
  'compat scan app --out=findings.json',
  'compat lock --findings=findings.json --out=workspace/compat.lock.json',
  'report workspace',
];

const WITH_BROWSER = [
  'rename workspace a smaller',
  'spector capture workspace --state=opened',
  'restore app fresh',
  'resume workspace',
  'merge workspace return.zip --apply',
  'tree-shake workspace --pre-snapshot-tag=before',
  `vendor swap workspace ${VENDOR}`,
  `vendor extract workspace ${VENDOR}`,
  `vendor link workspace ${VENDOR} --strategy=vite-rebuild`,
  'vendor codemod apply workspace --mapping=votes/one.json --mode=extract',
  'explore workspace',
  'characterize workspace',
  'equiv workspace --write-result',
  'parity workspace --no-cache',
  'gate workspace',
];

export function listWriters(planId: string): Writer[] {
  return [...WITHOUT_BROWSER, ...WITH_BROWSER].map((line) => ({
    line: line.replace('PLAN', planId),
    usesBrowser: WITH_BROWSER.includes(line),
    workspace: line.endsWith(' fresh') ? 'fresh' : 'workspace',
  }));
}
