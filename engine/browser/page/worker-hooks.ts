import { DrydockError } from '../../support/errors.ts';

// A worker that is blocked, in `Atomics.wait` for one, never answers.
const ANSWER_WAIT_MS = 10_000;

export interface DevTools {
  send(method: string, params?: object): Promise<unknown>;
  on(event: string, listener: (payload: never) => void): unknown;
}

interface Attached {
  readonly sessionId: string;
  readonly targetInfo: { readonly targetId: string };
}

interface Reply {
  readonly id?: number;
  readonly error?: { readonly message: string };
  readonly result?: {
    readonly result?: { readonly value?: unknown };
    readonly exceptionDetails?: { readonly text: string };
  };
}

/**
 * Runs a script in each dedicated worker of a page before the worker's own, without changing
 * its URL, its source or its policy.
 *
 * Chromium holds a new worker until every flat session lets it go, but a driver offers no way
 * to talk over a flat session that it did not open. So one session holds the worker, a nested
 * one carries the script, and detaching the first releases it.
 */
export class WorkerHooks {
  private readonly devtools: DevTools;
  private readonly script: string;
  private readonly seen = new Set<string>();
  private readonly sessions = new Set<string>();
  private readonly waiting = new Map<number, { sessionId: string; settle(reply: Reply): void }>();
  private lastId = 0;

  constructor(devtools: DevTools, script: string) {
    this.devtools = devtools;
    this.script = script;
  }

  async start(): Promise<void> {
    const { devtools } = this;
    // Hooking fails only when the worker or its page has already ended.
    devtools.on('Target.attachedToTarget', (event: Attached) => {
      this.hook(event).catch(() => undefined);
    });
    devtools.on('Target.receivedMessageFromTarget', ({ message }: { message: string }) => {
      const reply = JSON.parse(message) as Reply;
      this.waiting.get(reply.id ?? 0)?.settle(reply);
    });
    devtools.on('Target.detachedFromTarget', ({ sessionId }: Attached) => {
      this.sessions.delete(sessionId);
      for (const call of this.waiting.values()) if (call.sessionId === sessionId) call.settle({});
    });
    await devtools.send('Target.setAutoAttach', {
      autoAttach: true,
      waitForDebuggerOnStart: true,
      flatten: true,
      filter: [{ type: 'worker' }],
    });
  }

  /** In the order in which they started. One that has ended since evaluates to undefined. */
  list(): { evaluate(expression: string): Promise<unknown> }[] {
    return [...this.sessions].map((sessionId) => ({
      evaluate: (expression) => this.evaluate(sessionId, expression),
    }));
  }

  private async hook({ sessionId: holder, targetInfo: { targetId } }: Attached): Promise<void> {
    if (this.seen.has(targetId)) return;
    this.seen.add(targetId);
    try {
      const attached = await this.devtools.send('Target.attachToTarget', {
        targetId,
        flatten: false,
      });
      const { sessionId } = attached as Attached;
      this.sessions.add(sessionId);
      await this.evaluate(sessionId, this.script);
    } finally {
      await this.devtools.send('Target.detachFromTarget', { sessionId: holder });
    }
  }

  private async evaluate(sessionId: string, expression: string): Promise<unknown> {
    const id = ++this.lastId;
    const params = { expression, awaitPromise: true, returnByValue: true };
    const message = JSON.stringify({ id, method: 'Runtime.evaluate', params });
    let timer: NodeJS.Timeout | undefined;
    const { error, result } = await new Promise<Reply>((settle) => {
      this.waiting.set(id, { sessionId, settle });
      const silence = { error: { message: `no answer in ${ANSWER_WAIT_MS / 1000} s` } };
      timer = setTimeout(() => settle(silence), ANSWER_WAIT_MS).unref();
      this.devtools
        .send('Target.sendMessageToTarget', { sessionId, message })
        .catch(() => settle({}));
    });
    clearTimeout(timer);
    this.waiting.delete(id);
    const failure = error?.message ?? result?.exceptionDetails?.text;
    if (failure) throw new DrydockError('worker-fault', `A worker could not be read: ${failure}.`);
    return result?.result?.value;
  }
}
