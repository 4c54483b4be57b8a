import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { SourceReferences } from '../../engine/protocol/source.ts';
import type {
  OperationInput,
  OperationName,
  OperationResult,
} from '../../engine/protocol/table.ts';
import { useRevisions } from '../client/changes.ts';
import { type CodePlace, navigate, runJob, useJobs } from '../client/index.ts';

/** The latest change that was asked for here, and the line at which its verdict shows. */
export interface Attempt {
  readonly workspace: string;
  readonly file: string;
  readonly line: number;
  readonly jobId: string;
}

interface SourceState {
  readonly tab: 'files' | 'search';
  readonly query: string;
  /** Listed in place of the search's hits. */
  readonly references?: SourceReferences;
  readonly attempt?: Attempt;
  /** How many look-ups are waiting for the engine. */
  readonly lookUps: number;
}

export const useSource = create<SourceState>(() => ({ tab: 'files', query: '', lookUps: 0 }));

// Their places are those of the files as they were.
useRevisions.subscribe(({ candidate }, before) => {
  if (candidate !== before.candidate) useSource.setState({ references: undefined });
});

interface SourcePreferences {
  readonly showsDonor: boolean;
  /** The file that was last open, by workspace. */
  readonly files: Readonly<Record<string, string>>;
  /** A build runs a workspace's config, so it starts by itself only where the user has asked for one. */
  readonly built: Readonly<Record<string, boolean>>;
}

export const useSourcePreferences = create<SourcePreferences>()(
  persist((): SourcePreferences => ({ showsDonor: true, files: {}, built: {} }), {
    name: 'drydock-source',
  }),
);

export function allowBuilds(workspace: string): void {
  useSourcePreferences.setState(({ built }) => ({ built: { ...built, [workspace]: true } }));
}

const BUILDS: readonly OperationName[] = ['restore', 'restore.resume', 'gate', 'match', 'parity'];

useJobs.subscribe(({ jobs: [latest] }, before) => {
  const isNew = latest?.id !== before.jobs[0]?.id;
  if (isNew && latest?.workspace && BUILDS.includes(latest.name)) allowBuilds(latest.workspace);
});

/** Runs a change as a job whose progress and verdict appear at a line. */
export function attemptChange<Name extends OperationName>(
  name: Name,
  input: OperationInput<Name>,
  title: string,
  { workspace, file, line }: Omit<Attempt, 'jobId'>,
): Promise<OperationResult<Name> | undefined> {
  allowBuilds(workspace);
  const finished = runJob(name, input, { title });
  const jobId = useJobs.getState().jobs[0]?.id ?? '';
  useSource.setState({ attempt: { workspace, file, line, jobId } });
  return finished;
}

/** With `keepsFocus`, the keyboard stays in the list that the place was chosen from. */
export function goTo({ file, line, column }: CodePlace, keepsFocus = false): void {
  const focus = keepsFocus ? 'list' : undefined;
  navigate('source', { file, line: line?.toString(), column: column?.toString(), focus });
}
