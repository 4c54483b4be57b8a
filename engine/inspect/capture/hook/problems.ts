import type { GlProblem } from '../../../protocol/gl-frame.ts';
import { HOOK_LIMITS } from './api.ts';
import type { Appendix } from './appendix.ts';
import { type ObjectRecord, idOf } from './records.ts';

const LONGEST_LOG = 4000;

export function tidyLog(log: string | null): string {
  return (log ?? '').replaceAll('\0', '').trim().slice(0, LONGEST_LOG);
}

export interface NotedProblem {
  readonly kind: GlProblem['kind'];
  /** An error's name, or the object that failed. */
  readonly subject: string | ObjectRecord;
  readonly message: string;
  readonly mark?: Error;
}

/** Each different problem once, in the order of first sight. */
export class Problems {
  private readonly noted = new Map<string, NotedProblem>();

  note(problem: NotedProblem): void {
    const { subject, message } = problem;
    const key = `${typeof subject === 'string' ? subject : subject.kind} ${message}`;
    if (!this.noted.has(key) && this.noted.size < HOOK_LIMITS.problems)
      this.noted.set(key, problem);
  }

  describe(contextNumber: number, appendix: Appendix | undefined): GlProblem[] {
    const all = [...this.noted.values()];
    const isExplained = ({ subject }: NotedProblem): boolean =>
      all.some((other) => other.subject === subject && other.message !== '');
    return all
      .filter((problem) => problem.message !== '' || !isExplained(problem))
      .map(({ kind, subject, message, mark }) => ({
        kind,
        subject: typeof subject === 'string' ? subject : idOf(subject, contextNumber),
        message,
        stack: appendix?.addStack(mark),
      }));
  }
}
