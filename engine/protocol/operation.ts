import { z } from 'zod';

export interface ProgressEvent {
  /** The part of the work under way, such as `parity` or `unminify`. */
  readonly step: string;
  readonly message: string;
  readonly done?: number;
  readonly total?: number;
  /** Set where one of a restore's own steps starts or ends. */
  readonly milestone?: 'started' | 'kept' | 'rolled-back' | 'skipped';
}

/** What every long call takes, so that its caller can watch it and cancel it. */
export interface Job {
  readonly signal?: AbortSignal;
  readonly onProgress?: (event: ProgressEvent) => void;
}

export interface CommandSpec {
  /** The words after `drydock`. The first is the name; the rest are aliases. */
  readonly names: readonly [string, ...string[]];
  /** Input keys given by position, in order. Every other key becomes a `--kebab-case` flag. */
  readonly positionals?: readonly string[];
}

/** What `.meta()` on an input field may tell the command line. */
export interface FieldMeta {
  readonly description?: string;
  /** The word for the value in help: `path` gives `--out <path>`. */
  readonly valueName?: string;
  /** Arrays are repeatable flags. With this, each value is also split at commas. */
  readonly commaSeparated?: boolean;
  /** The field is for the cockpit and the library, and gets no flag. */
  readonly noFlag?: boolean;
}

export interface Operation<Input extends z.ZodObject = z.ZodObject, Result = unknown> {
  readonly summary: string;
  readonly input: Input;
  readonly result: ResultType<Result>;
  /** Absent for operations that only the cockpit calls. */
  readonly command?: CommandSpec;
}

/** Carries a result's type. It holds nothing at run time. */
export interface ResultType<Result> {
  readonly example?: Result;
}

export function resultOf<Result>(): ResultType<Result> {
  return {};
}

export function operation<Input extends z.ZodObject, Result>(
  declaration: Operation<Input, Result>,
): Operation<Input, Result> {
  return declaration;
}

export type ResultOf<Declared> =
  Declared extends Operation<z.ZodObject, infer Result> ? Result : never;

export const workspaceField = z.string().min(1).describe('the workspace folder');

export const browserFields = {
  executablePath: z
    .string()
    .optional()
    .meta({ description: 'the Chrome, Chromium or Edge to run pages in', valueName: 'path' }),
  browserWsEndpoint: z
    .string()
    .optional()
    .meta({ description: 'use a running browser at this endpoint', valueName: 'ws-url' }),
};

/** Which browser hosts the page. With neither, Drydock finds one. */
export interface BrowserChoice {
  readonly executablePath?: string;
  readonly browserWsEndpoint?: string;
}

export function textField(description: string, valueName = 'path'): z.ZodOptional<z.ZodString> {
  return z.string().min(1).optional().meta({ description, valueName });
}
