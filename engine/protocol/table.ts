import type { z } from 'zod';
import type { ResultOf } from './operation.ts';
import { adoptOperations } from './operations/adopt.ts';
import { agentOperations } from './operations/agents.ts';
import { cleanupOperations } from './operations/cleanup.ts';
import { cockpitOperations } from './operations/cockpit.ts';
import { codemodOperations } from './operations/codemod.ts';
import { compatOperations } from './operations/compat.ts';
import { equivOperations } from './operations/equiv.ts';
import { matchOperations } from './operations/match.ts';
import { mergeOperations } from './operations/merge.ts';
import { observeOperations } from './operations/observe.ts';
import { parityOperations } from './operations/parity.ts';
import { recordingOperations } from './operations/recording.ts';
import { recoverOperations } from './operations/recover.ts';
import { restoreOperations } from './operations/restore.ts';
import { sourceOperations } from './operations/source.ts';
import { spectorOperations } from './operations/spector.ts';
import { vendorOperations } from './operations/vendor.ts';
import { verifyOperations } from './operations/verify.ts';
import { workspaceOperations } from './operations/workspace.ts';

/** The operations by feature, in the order that help lists them. */
export const operationGroups = {
  restore: restoreOperations,
  workspace: workspaceOperations,
  adopt: adoptOperations,
  match: matchOperations,
  source: sourceOperations,
  recording: recordingOperations,
  parity: parityOperations,
  cockpit: cockpitOperations,
  verify: verifyOperations,
  recover: recoverOperations,
  observe: observeOperations,
  equiv: equivOperations,
  spector: spectorOperations,
  codemod: codemodOperations,
  vendor: vendorOperations,
  cleanup: cleanupOperations,
  merge: mergeOperations,
  agents: agentOperations,
  compat: compatOperations,
};

export const operations = {
  ...restoreOperations,
  ...workspaceOperations,
  ...adoptOperations,
  ...matchOperations,
  ...sourceOperations,
  ...recordingOperations,
  ...parityOperations,
  ...cockpitOperations,
  ...verifyOperations,
  ...recoverOperations,
  ...observeOperations,
  ...equivOperations,
  ...spectorOperations,
  ...codemodOperations,
  ...vendorOperations,
  ...cleanupOperations,
  ...mergeOperations,
  ...agentOperations,
  ...compatOperations,
};

export type OperationName = keyof typeof operations;
export type OperationInput<Name extends OperationName> = z.input<
  (typeof operations)[Name]['input']
>;
export type OperationResult<Name extends OperationName> = ResultOf<(typeof operations)[Name]>;

export function isOperationName(name: string): name is OperationName {
  return Object.hasOwn(operations, name);
}
