import path from 'node:path';
import { DrydockError } from '../support/errors.ts';
import { exists, statIfExists } from '../support/files.ts';
import { readJsonIfExists } from '../support/json.ts';
import { LAYOUT, type Workspace } from './layout.ts';
import { labSchema } from './schemas.ts';
import { recoverIfInterrupted } from './transaction.ts';

const V3_MARKERS = ['.ushman', 'stages', 'handoff.json'];

/** Ends each refusal that adoption would cure. */
export const ADOPT_ADVICE =
  'If another tool made this workspace, run `drydock adopt <workspace>`. Otherwise restore the file from a copy.';

/** Opens a v4 workspace, after rolling back a change that a crash cut short. */
export async function openWorkspace(folder: string): Promise<Workspace> {
  const workspace = await inspectWorkspace(folder);
  await recoverIfInterrupted(workspace);
  return workspace;
}

/** Opens a v4 workspace without writing to it. */
export async function inspectWorkspace(folder: string): Promise<Workspace> {
  const root = path.resolve(folder);
  const stats = await statIfExists(root);
  if (!stats?.isDirectory()) {
    throw new DrydockError(
      'not-a-workspace',
      `Workspace root is not a directory: ${root}${stats ? '' : ' does not exist'}. ` +
        'Give the folder that `drydock restore` or `drydock init` made.',
    );
  }
  const lab = await readJsonIfExists(path.join(root, LAYOUT.lab), labSchema, ADOPT_ADVICE).catch(
    async (error: unknown) => {
      await refuseV3(root);
      throw error;
    },
  );
  if (lab) return { root, candidateRoot: root, lab };
  await refuseV3(root);
  const advice = (await exists(path.join(root, LAYOUT.donor)))
    ? 'Run `drydock adopt <workspace>` to make it one in place.'
    : 'Make one with `drydock init <app> <workspace>`.';
  throw new DrydockError(
    'not-a-workspace',
    `Expected a v4 workspace root with ${LAYOUT.donor}/ and ${LAYOUT.lab}, but ${root} has no ` +
      `${LAYOUT.lab}. ${advice}`,
  );
}

export async function refuseV3(root: string): Promise<void> {
  const found = await Promise.all(V3_MARKERS.map((name) => exists(path.join(root, name))));
  if (!found.includes(true)) return;
  throw new DrydockError(
    'v3-workspace',
    [
      'This workspace is in v3 layout (legacy stages/, .ushman/, handoff.json at root).',
      'Drydock reads v4 workspaces only, and has no migrator.',
      'Migrate it with shibuk v2.x and ushman v3.x, or start again from the deployed app with `drydock restore`.',
      `Workspace: ${root}`,
    ].join('\n'),
  );
}
