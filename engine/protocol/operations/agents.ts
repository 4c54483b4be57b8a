import { z } from 'zod';
import type { GateReport } from '../change.ts';
import { browserFields, operation, resultOf, textField, workspaceField } from '../operation.ts';
import type { Verdict } from '../report.ts';

export const NAMING_BUDGET = 200_000;

/** What a run would send. Answers that are saved already are not in it. */
export interface Disclosure {
  readonly model: string;
  readonly endpoint: string;
  readonly isLoopback: boolean;
  /** The variable that has to hold a key, and does not. */
  readonly missingKey?: string;
  readonly files: readonly string[];
  readonly bindings: number;
  readonly bytes: number;
  readonly requests: number;
  readonly savedAnswers: number;
  /** Files that want a name. The start of each is sent once its bindings have theirs. */
  readonly filesToName: readonly string[];
  readonly bytesPerFile: number;
  readonly estimatedTokens: number;
  readonly budget: number;
}

export interface ModelUsage {
  readonly answered: number;
  readonly fromCache: number;
  /** Answers that could not be read. The next run asks again. */
  readonly malformed: number;
  /** Questions that the budget had no room for. */
  readonly overBudget: number;
  readonly retries: number;
  readonly tokens: number;
}

export interface ModelNamingResult {
  /** `planned` means that nothing was sent. */
  readonly outcome: 'planned' | 'kept' | 'unchanged';
  readonly disclosure: Disclosure;
  readonly usage?: ModelUsage;
  /** One line for each change in the ledger. */
  readonly changes: readonly string[];
  readonly leftOut: readonly { readonly name: string; readonly reason: string }[];
  readonly verdict?: Verdict;
  readonly gate?: GateReport;
}

export const agentOperations = {
  mcp: operation({
    summary: 'Serve a workspace to a coding agent, over the Model Context Protocol on stdio',
    command: { names: ['mcp'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField.default('.'),
      agent: textField('its name in the ledger (default: what the client calls itself)', 'name'),
      ...browserFields,
    }),
    result: resultOf<null>(),
  }),
  name: operation({
    summary: 'Have a language model propose names and comments, and keep what matches',
    command: { names: ['name'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      model: z.string().min(1).meta({
        description: 'anthropic/…, openai/…, ollama/… or compatible/…',
        valueName: 'provider/model',
      }),
      baseUrl: textField('the endpoint, if not the provider’s usual one', 'url'),
      yes: z.boolean().default(false).describe('send the code; without it, only say how much'),
      under: textField('only this folder or file, such as src/ui'),
      budget: z.number().int().min(1).default(NAMING_BUDGET).describe('the most tokens to use'),
      requestsPerMinute: z.number().positive().optional().describe('ask no faster than this'),
      ...browserFields,
    }),
    result: resultOf<ModelNamingResult>(),
  }),
};
