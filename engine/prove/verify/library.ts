import path from 'node:path';
import { findLedgerIssues } from '../../workspace/ledger/integrity.ts';
import type { LedgerIntegrityReport } from '../../protocol/ledger.ts';
import {
  VERIFY_RESULT_PATH,
  type VerifyCheck,
  type VerifyCheckId,
  type VerifyReport,
} from '../../protocol/verify.ts';
import { writeJson } from '../../support/json.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { type VerifyOptions, verifyWorkspace } from './run.ts';

export interface RunVerifyOptions extends Omit<VerifyOptions, 'onlyNewUndefined'> {
  readonly workspaceRoot: string;
}

export async function runVerify(options: RunVerifyOptions): Promise<VerifyReport> {
  return verifyWorkspace(await inspectWorkspace(options.workspaceRoot), options);
}

export async function writeVerifyResult(options: {
  readonly report: VerifyReport;
  readonly workspaceRoot: string;
}): Promise<void> {
  const { root } = await inspectWorkspace(options.workspaceRoot);
  await writeJson(path.join(root, VERIFY_RESULT_PATH), options.report);
}

/** Reads every ledger entry and blob, and checks the hash chain and the index. */
export async function checkLedgerIntegrity(workspaceRoot: string): Promise<LedgerIntegrityReport> {
  const { root } = await inspectWorkspace(workspaceRoot);
  const issues = await findLedgerIssues(root);
  return { issues, ok: issues.length === 0, workspaceRoot: root };
}

type CheckOptions = Omit<RunVerifyOptions, 'tiers'>;

/** Runs one check. It takes the workspace folder with options after it, or options that hold it. */
export type SingleCheck = (
  target: string | CheckOptions,
  options?: Omit<CheckOptions, 'workspaceRoot'>,
) => Promise<VerifyCheck>;

function singleCheck(id: VerifyCheckId): SingleCheck {
  return async (target, options) => {
    const given = typeof target === 'string' ? { workspaceRoot: target } : target;
    const { checks } = await runVerify({ ...options, ...given, tiers: [id] });
    return checks[0] as VerifyCheck;
  };
}

export const checkAslImmutability: SingleCheck = singleCheck('0a');
export const checkSchemaShapes: SingleCheck = singleCheck('0b');
export const checkBabelParse: SingleCheck = singleCheck('0c');
export const checkUndefinedReferences: SingleCheck = singleCheck('0d');
export const checkDataBlobs: SingleCheck = singleCheck('0e');
export const checkCrossReferences: SingleCheck = singleCheck('1a');
export const checkRuntimeSeams: SingleCheck = singleCheck('1b');
export const checkVendorResidue: SingleCheck = singleCheck('1c');

/** The older name of `checkAslImmutability`. */
export const checkManifestHashes: SingleCheck = checkAslImmutability;
