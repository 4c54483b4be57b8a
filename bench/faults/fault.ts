import type { Ending, Place } from './command.ts';
import type { Rehearsal } from './rehearsal.ts';

export interface Blow extends Ending {
  /** False if the command was done before the fault could touch it. */
  readonly landed: boolean;
  /** What the command should not have done or said. */
  readonly complaint?: string;
}

export interface Fault {
  readonly name: string;
  readonly needsBrowser?: boolean;
  /** A killed process cannot tidy up. The next command removes its folders. */
  readonly leavesFolders?: boolean;
  /** Why this machine cannot make the fault, if it cannot. */
  findObstacle?(): Promise<string | undefined>;
  /** In how many different ways it can hit a command, where those are few. None is used twice. */
  countWays?(writer: Rehearsal): number;
  /** `fraction` is seeded, from 0 to 1, and says when or how hard. */
  inflict(place: Place, writer: Rehearsal, fraction: number): Promise<Blow>;
}

/** A command that cannot go on says why and exits with 2, or 1 for the old `compat` names. */
export function judgeFailure(ending: Ending, explanation: RegExp): Blow {
  const { exitCode, output } = ending;
  const isExplained =
    exitCode !== null && explanation.test(output) && !/\n\s+at .+:\d+/.test(output);
  const complaint = `It exited with ${exitCode}, and said: ${output.slice(-400)}`;
  return {
    ...ending,
    landed: exitCode !== 0,
    complaint: exitCode === 0 || isExplained ? undefined : complaint,
  };
}
