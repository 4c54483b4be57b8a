// Which entries of a return may change the workspace, and what becomes of the rest.
import { CANDIDATE_PREFIX, HANDOFF_FILE, PROGRESS_FILE } from '../cleanup/handoff.ts';
import { QUEUE_FILE } from '../cleanup/queue.ts';
import type { MergeMode, NormalizationAction } from '../../protocol/merge.ts';
import { isAbandonedWrite } from '../../support/files.ts';
import { CANDIDATE_FOLDERS } from '../../workspace/tree.ts';

export interface RoleOptions {
  readonly mode: MergeMode;
  readonly autoNormalize?: boolean;
  readonly rejectOnForbidden?: boolean;
}

export type Role =
  | { readonly action: 'apply'; readonly path: string }
  | { readonly action: 'describe' }
  | { readonly action: 'forbid' | NormalizationAction['action']; readonly reason: string };

const TOOL_FOLDERS = new Set(['node_modules', '.git']);
const OPERATOR_TREES = new Set(['asl', '.lab', 'context', 'screenshots', 'tools', 'parity']);
const BOOKKEEPING = new Set([PROGRESS_FILE, QUEUE_FILE]);
const REPORTS = new Set(['compat.lock.json', 'workspace-state-report.json']);

/** Why a workspace-relative path is no part of the candidate, or undefined where it is. */
export function whyNotCandidate(file: string): string | undefined {
  const segments = file.split('/');
  const [top = ''] = segments;
  const tool = segments.find((segment) => TOOL_FOLDERS.has(segment.toLowerCase()));
  if (tool) return `${tool}/ belongs to the operator's machine`;
  if (OPERATOR_TREES.has(top.toLowerCase())) return `${top}/ belongs to the operator`;
  if (top === '.ushman' || REPORTS.has(file) || BOOKKEEPING.has(file) || isAbandonedWrite(file)) {
    return 'the workspace writes it itself';
  }
  const isFolder = CANDIDATE_FOLDERS.has(top);
  return isFolder === segments.length > 1 ? undefined : 'it is not in src/, public/ or the root';
}

function isLitter(name: string): boolean {
  return /(^|\/)(\.DS_Store|Thumbs\.db|\._[^/]*)$/.test(name);
}

function anchoredRole(name: string): Role {
  if (name === PROGRESS_FILE) return { action: 'describe' };
  if (isLitter(name)) return { action: 'stripped', reason: 'a file manager left it' };
  if (!name.startsWith(CANDIDATE_PREFIX)) {
    return { action: 'forbid', reason: `only ${CANDIDATE_PREFIX} and ${PROGRESS_FILE} may change` };
  }
  const path = name.slice(CANDIDATE_PREFIX.length);
  const reason = whyNotCandidate(path);
  return reason ? { action: 'forbid', reason } : { action: 'apply', path };
}

function overlayRole(name: string, options: RoleOptions): Role {
  const { autoNormalize = true, rejectOnForbidden = false } = options;
  const path = name.startsWith(CANDIDATE_PREFIX) ? name.slice(CANDIDATE_PREFIX.length) : name;
  if (path.endsWith('.deleted')) {
    return {
      action: 'ignored',
      reason: `to delete a file, list it under "removed" in ${HANDOFF_FILE}`,
    };
  }
  if (BOOKKEEPING.has(path)) {
    if (!autoNormalize) return { action: 'apply', path };
    return { action: 'restored', reason: "the workspace's own copy is kept" };
  }
  if (isLitter(path)) return { action: 'stripped', reason: 'a file manager left it' };
  if (autoNormalize && path.startsWith('.ushman/')) {
    return { action: 'stripped', reason: 'it is stale metadata from another merge' };
  }
  if (autoNormalize && path.endsWith('.stub.json')) {
    return { action: 'stripped', reason: 'it is a stub that stood in for a real file' };
  }
  const reason = whyNotCandidate(path);
  if (!reason) return { action: 'apply', path };
  return { action: autoNormalize && !rejectOnForbidden ? 'stripped' : 'forbid', reason };
}

/** `isPack` says that the zip is a whole pack, whose root holds instructions and no source. */
export function roleOf(name: string, options: RoleOptions, isPack: boolean): Role {
  if (name === HANDOFF_FILE) return { action: 'describe' };
  if (options.mode === 'anchored') return anchoredRole(name);
  if (isPack && name === 'README.md') return { action: 'stripped', reason: "it is the pack's own" };
  return overlayRole(name, options);
}
