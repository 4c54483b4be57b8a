import path from 'node:path';
import {
  WORKSPACE_STATE_FILE,
  type WorkspaceStateInput,
  type WorkspaceStateReport,
  workspaceStateSchema,
} from '../../../protocol/workspace-state.ts';
import { DrydockError } from '../../../support/errors.ts';
import { describeSchemaError, readJsonIfExists } from '../../../support/json.ts';

/** Checks a snapshot, and gives empty values to the sections that it leaves out. */
export function buildWorkspaceStateReport(input: WorkspaceStateInput): WorkspaceStateReport {
  const parsed = workspaceStateSchema.safeParse(input);
  if (parsed.success) return parsed.data;
  throw new DrydockError(
    'bad-input',
    `Invalid workspace state (${describeSchemaError(parsed.error)}).`,
  );
}

/** Null when no snapshot has been written. */
export async function loadWorkspaceStateReport(
  workspaceRoot: string,
): Promise<WorkspaceStateReport | null> {
  const file = path.resolve(workspaceRoot, WORKSPACE_STATE_FILE);
  const advice = 'Write it again with `drydock state-report --write`.';
  return (await readJsonIfExists(file, workspaceStateSchema, advice)) ?? null;
}
