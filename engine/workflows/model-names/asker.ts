import { setTimeout as sleep } from 'node:timers/promises';
import type { APICallError } from 'ai';
import { z } from 'zod';
import type { Job } from '../../protocol/operation.ts';
import type { ModelUsage } from '../../protocol/operations/agents.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { hexOf, sha256OfJson } from '../../support/hash.ts';
import { readJsonIfValid, writeJson } from '../../support/json.ts';
import { shorten } from '../../support/text.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';
import type { Endpoint } from './endpoint.ts';

export interface Question {
  readonly instructions: string;
  readonly prompt: string;
  /** What the answer is saved under: the prompt without what other answers add to it. */
  readonly subject: string;
  readonly maxOutputTokens: number;
}

export interface AskOptions extends Job {
  readonly budget: number;
  readonly requestsPerMinute?: number;
}

const texts = z.record(z.string(), z.string().nullable());
const answerSchema = z.object({ names: texts, comments: texts.nullish() });

export type Answer = z.infer<typeof answerSchema>;

const BYTES_PER_TOKEN = 3;
const MAX_RETRIES = 5;
const LONGEST_WAIT_MS = 300_000;
const ANSWER_TIMEOUT_MS = 300_000;

export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);
}

/** Puts questions to one model, within a budget, and saves each answer as it comes. */
export class Asker {
  readonly usage: { -readonly [Key in keyof ModelUsage]: number } = {
    answered: 0,
    fromCache: 0,
    malformed: 0,
    overBudget: 0,
    retries: 0,
    tokens: 0,
  };
  readonly #workspace: Workspace;
  readonly #endpoint: Endpoint;
  readonly #options: AskOptions;
  #nextRequestAt = 0;

  constructor(workspace: Workspace, endpoint: Endpoint, options: AskOptions) {
    this.#workspace = workspace;
    this.#endpoint = endpoint;
    this.#options = options;
  }

  saved(question: Question): Promise<Answer | undefined> {
    return readJsonIfValid(this.#fileOf(question), answerSchema);
  }

  /** Undefined for a malformed answer, and where the budget has no room. */
  async ask(question: Question): Promise<Answer | undefined> {
    const { usage } = this;
    const saved = await this.saved(question);
    if (saved) {
      usage.fromCache++;
      return saved;
    }
    const asked = estimateTokens(question.instructions + question.prompt);
    const most = asked + question.maxOutputTokens;
    // Once one is left out, so are all after it: they would lack the names of their callees.
    if (usage.overBudget > 0 || usage.tokens + most > this.#options.budget) {
      usage.overBudget++;
      return undefined;
    }
    const { text, tokens } = await this.#send(question);
    usage.tokens += tokens || asked + estimateTokens(text);
    const answer = parseAnswer(this.#endpoint.withoutKey(text));
    if (answer) await writeJson(this.#fileOf(question), answer, { durable: true });
    usage[answer ? 'answered' : 'malformed']++;
    return answer;
  }

  #fileOf({ instructions, subject }: Question): string {
    const hash = hexOf(sha256OfJson([this.#endpoint.model, instructions, subject]));
    return workspacePath(this.#workspace, LAYOUT.cache, 'model-answers', `${hash}.json`);
  }

  async #send(question: Question): Promise<{ text: string; tokens?: number }> {
    const { instructions, prompt, maxOutputTokens } = question;
    const { signal, onProgress, requestsPerMinute = Infinity } = this.#options;
    const sdk = await import('ai');
    const model = await this.#endpoint.connect();
    for (let retry = 0; ; retry++) {
      await sleep(Math.max(0, this.#nextRequestAt - Date.now()), undefined, { signal });
      this.#nextRequestAt = Date.now() + 60_000 / requestsPerMinute;
      try {
        const { text, usage } = await sdk.generateText({
          model,
          instructions,
          prompt,
          maxOutputTokens,
          maxRetries: 0,
          abortSignal: signal,
          timeout: ANSWER_TIMEOUT_MS,
        });
        return { text, tokens: usage.totalTokens };
      } catch (error) {
        signal?.throwIfAborted();
        const failed = sdk.APICallError.isInstance(error) ? error : undefined;
        // It answered, but not in its protocol.
        if (failed?.statusCode === 200 || sdk.InvalidResponseDataError.isInstance(error))
          return { text: '' };
        const waitMs = failed && waitBefore(retry, failed);
        if (waitMs === undefined) throw this.#failure(error, failed?.statusCode);
        this.usage.retries++;
        const message = `The model is busy. Waiting ${Math.ceil(waitMs / 1000)} s`;
        onProgress?.({ step: 'wait', message });
        this.#nextRequestAt = Math.max(this.#nextRequestAt, Date.now() + waitMs);
      }
    }
  }

  /** It has no `cause`, since the library's error holds the request. */
  #failure(error: unknown, status: number | undefined): DrydockError {
    const { url, keyVariable, withoutKey } = this.#endpoint;
    const what = status ? `answered ${status}` : 'did not answer';
    const cause = shorten(withoutKey(messageOf(error)), 300);
    const check = status === 401 || status === 403 ? keyVariable : 'the model and the endpoint';
    const next = status === 429 ? 'Wait a while' : `Check ${check}`;
    return new DrydockError(
      'model-failed',
      `${url} ${what}: ${cause}\n${next}, and run it again. The answers so far are saved.`,
    );
  }
}

/** Undefined where another try is no use. */
function waitBefore(retry: number, error: APICallError): number | undefined {
  const { isRetryable, statusCode, responseHeaders } = error;
  // An endpoint that cannot be reached is more often mistyped than busy.
  if (!isRetryable || retry >= (statusCode ? MAX_RETRIES : 1)) return undefined;
  const asked = responseHeaders?.['retry-after'] ?? '';
  const askedMs = /^[\d.]+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  const waitMs = Number.isNaN(askedMs) ? 1000 * 2 ** retry : Math.max(0, askedMs);
  return waitMs <= LONGEST_WAIT_MS ? waitMs : undefined;
}

/** Models wrap their JSON in fences, in prose or after their reasoning. */
function parseAnswer(text: string): Answer | undefined {
  const said = text.split('</think>').at(-1) ?? '';
  try {
    return answerSchema.parse(JSON.parse(said.slice(said.indexOf('{'), said.lastIndexOf('}') + 1)));
  } catch {
    return undefined;
  }
}
