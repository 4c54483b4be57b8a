import { DrydockError } from '../../support/errors.ts';
import { relativePosix, resolveInside, toPosix } from '../../support/paths.ts';
import type { Session } from './tool.ts';

const OPERATORS_ACTS: readonly (readonly [asked: RegExp, act: string])[] = [
  [/accept/i, 'accept a change that does not match'],
  [/refuse|grant/i, 'refuse or grant an assumption'],
  [/attest|buffers|spector/i, 'attest a capture'],
  [/approve|merge/i, 'approve build config or a merge'],
  [/workspace|executable|endpoint/i, 'choose the workspace or the browser'],
];

/** Refuses a tool or a field whose name asks for what only the operator may do. */
export function refuseOperatorsAct(word: string): void {
  const [, act] = OPERATORS_ACTS.find(([asked]) => asked.test(word)) ?? [];
  if (!act) return;
  throw new DrydockError('operator-only', `Only the operator can ${act}. Ask them to.`);
}

const APP_FILE = /^(src|public)(\/|$)|^[^/]+\.html$/;
/** The other files at the root, such as `.env` and `.npmrc`, may hold secrets. */
const READABLE = /^asl\/donor\/|^(package\.json|README\.md|vite\.config\.\w+)$/;

export function isReadable(file: string): boolean {
  return APP_FILE.test(file) || READABLE.test(file);
}

async function cleanPath({ root }: Session, file: string): Promise<string> {
  return relativePosix(root, await resolveInside(root, toPosix(file)));
}

export async function requireReadable(session: Session, file: string): Promise<void> {
  if (isReadable(await cleanPath(session, file))) return;
  const message = `${file} is not the app's source. Look under src/, public/ or asl/donor/.`;
  throw new DrydockError('protected-path', message);
}

/** The rest of the root is config, which Node, npm or an editor would run. */
export async function requireEditable(session: Session, file: string): Promise<void> {
  if (APP_FILE.test(await cleanPath(session, file))) return;
  const message = `Only the operator can change ${file}. Edit a page, or a file under src/ or public/.`;
  throw new DrydockError('operator-only', message);
}
