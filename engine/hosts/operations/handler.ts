import type { z } from 'zod';
import type { Job, Operation, ResultOf } from '../../protocol/operation.ts';

export interface Handler<Input = never, Result = unknown> {
  run(input: Input, job: Job): Promise<Result>;
  /** The text that the command prints without `--json`. The default is JSON. */
  print?(result: Result, input: Input): string;
  /** The default is 1 for a result whose `verdict` is red, else 0. */
  exitCode?(result: Result, input: Input): number;
}

export type Handlers<Group extends Record<string, Operation>> = {
  readonly [Name in keyof Group]: Handler<z.output<Group[Name]['input']>, ResultOf<Group[Name]>>;
};
