import path from 'node:path';
import type { SymbolChanges } from '../protocol/ledger.ts';
import type { Lab } from './schemas.ts';

export interface Workspace {
  /** Absolute. */
  readonly root: string;
  /**
   * Where the candidate's files are: `root`, or a staged copy while a change is on trial.
   * Checks read the candidate from here, and everything else from `root`.
   */
  readonly candidateRoot: string;
  readonly lab: Lab;
  /** For a staged copy: what the change on trial does to symbols, which the ledger lacks yet. */
  readonly pending?: SymbolChanges;
}

/** Workspace-relative places that several features share. */
export const LAYOUT = {
  donor: 'asl/donor',
  integrity: 'asl/.integrity.json',
  responses: 'asl/donor/_responses/index.json',
  lab: '.lab/lab.json',
  classification: '.lab/capture/donor-classification.json',
  scenarios: '.lab/scenarios',
  cache: '.lab/cache',
  temporary: '.lab/tmp',
} as const;

export function workspacePath({ root }: Pick<Workspace, 'root'>, ...segments: string[]): string {
  return path.join(root, ...segments);
}

export function donorRoot(workspace: Pick<Workspace, 'root'>): string {
  return workspacePath(workspace, LAYOUT.donor);
}

export function isStaged({ root, candidateRoot }: Workspace): boolean {
  return root !== candidateRoot;
}

/** The page that starts the app, relative to the site's root. */
export function openPathOf({ lab }: Workspace): string {
  return lab.open ?? 'index.html';
}
