import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { DrydockError } from '../../support/errors.ts';
import { resolveInside } from '../../support/paths.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { readSettings } from './user-state.ts';

interface EditorRequest {
  readonly workspace: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

const PLACE = '{file}:{line}:{column}';

/** Tried in order when the user has named no editor. */
const KNOWN_EDITORS = [
  `code --goto ${PLACE}`,
  `cursor --goto ${PLACE}`,
  `codium --goto ${PLACE}`,
  `zed ${PLACE}`,
  `subl ${PLACE}`,
  'webstorm --line {line} {file}',
  // A desktop app gets neither the shell's PATH on macOS nor `.cmd` files on Windows.
  ...(process.platform === 'darwin'
    ? [`"/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code" --goto ${PLACE}`]
    : []),
  ...(process.platform === 'win32'
    ? [
        `"${path.join(process.env.LOCALAPPDATA ?? '', 'Programs/Microsoft VS Code/Code.exe')}" --goto ${PLACE}`,
      ]
    : []),
];

/** Splits the template first and fills it in after, so that a file's name is never syntax. */
export function editorArguments(
  template: string,
  values: Record<string, string | number>,
): string[] {
  const words = [...template.matchAll(/"([^"]*)"|(\S+)/g)].map((match) => match[1] ?? match[0]);
  if (!template.includes('{file}')) words.push('{file}');
  return words.map((word) =>
    word.replace(/\{(file|line|column)\}/g, (_match, key: string) => String(values[key])),
  );
}

/** Never asks the system to open the file: for a donor's script that could mean running it. */
export async function openInEditor({
  workspace,
  file,
  line,
  column,
}: EditorRequest): Promise<null> {
  const { root } = await inspectWorkspace(workspace);
  const target = await resolveInside(root, file);
  const { editor } = await readSettings();
  for (const template of editor.trim() ? [editor] : KNOWN_EDITORS) {
    const fitted = target === root ? template.replace(PLACE, '{file}') : template;
    if (await start(editorArguments(fitted, { file: target, line, column }))) return null;
  }
  const cause = editor.trim() ? `“${editor}” could not start.` : 'No editor was found.';
  throw new DrydockError('no-editor', `${cause} Name your editor's command in Settings.`);
}

async function start([program = '', ...args]: string[]): Promise<boolean> {
  const child = spawn(program, args, { detached: true, stdio: 'ignore' });
  child.unref();
  return once(child, 'spawn').then(
    () => true,
    () => false,
  );
}
