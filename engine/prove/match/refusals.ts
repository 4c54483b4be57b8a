// The assumptions that the user does not grant. The ledger keeps them, so every later match does.
import { z } from 'zod';
import { ASSUMPTION_NAMES, type Assumption } from '../../protocol/match.ts';
import { DrydockError } from '../../support/errors.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { appendEntry } from '../../workspace/ledger/append.ts';
import { walkLedger } from '../../workspace/ledger/read.ts';

const PHASE = 'analyze';

const refusalsSchema = z.looseObject({ refused: z.array(z.string()) });

export async function readRefusals({ root }: Pick<Workspace, 'root'>): Promise<Assumption[]> {
  for await (const { kind, subkind, details } of walkLedger(root, PHASE)) {
    if (kind !== 'note' || subkind !== 'refusals') continue;
    const { refused = [] } = refusalsSchema.safeParse(details).data ?? {};
    return ASSUMPTION_NAMES.filter((name) => refused.includes(name));
  }
  return [];
}

export function checkAssumptionNames(names: readonly string[] = []): void {
  const unknown = names.find((name) => !ASSUMPTION_NAMES.includes(name as Assumption));
  if (unknown === undefined) return;
  throw new DrydockError(
    'bad-input',
    `There is no assumption "${unknown}". Choose from ${ASSUMPTION_NAMES.join(', ')}.`,
  );
}

/** Refuses assumptions, or grants them again. The caller holds the workspace's lock. */
export async function recordRefusals(
  workspace: Workspace,
  names: readonly Assumption[],
  areRefused = true,
): Promise<void> {
  checkAssumptionNames(names);
  const before = await readRefusals(workspace);
  const refused = ASSUMPTION_NAMES.filter((name) =>
    names.includes(name) ? areRefused : before.includes(name),
  );
  if (refused.length === before.length) return;
  await appendEntry(workspace.root, {
    kind: 'note',
    subkind: 'refusals',
    phase: PHASE,
    summary: `${areRefused ? 'Refused' : 'Granted'} ${names.join(', ')}`,
    details: { refused },
  });
}
