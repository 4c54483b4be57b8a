// Runs one call, and notes all that it is seen to do.
import { type PageRuntime, RUNTIME_KEY } from '../../../browser/page/runtime/api.ts';
import { RealPromise, intercept } from '../../../browser/page/runtime/real.ts';
import type { Body, Call, Outer } from './api.ts';
import { PageReader, changesBetween, describe, flatten, hashOf, pageChanges } from './snapshot.ts';

export interface Invocation {
  readonly body: Body;
  readonly self: () => unknown;
  readonly args: unknown[];
  readonly outer: Outer;
}

const page = new PageReader();
const { then } = RealPromise.prototype;
/** The calls that are on the stack, and those of a visitor's action that are still waiting. */
const running: Call[] = [];
const waiting = new Map<Call, number>();

function noteEffect(line: string): void {
  for (const call of running) call.effects.push(line);
}

/** Returns what to call when the write is done. */
function noteWrite(label: string): () => void {
  const begun = [...waiting];
  return () => {
    for (const [call, version] of begun) call.order[label] ??= page.writtenSince(version);
  };
}

export function watchEffects(): void {
  const runtime = Reflect.get(window, Symbol.for(RUNTIME_KEY)) as PageRuntime;
  runtime.listenToEffects(noteEffect);
  intercept(window, 'fetch', (call, _window, [input, options]) => {
    const request = input instanceof Request ? input : { url: String(input), method: 'GET' };
    const { method = request.method, body } = (options ?? {}) as RequestInit;
    if (running.length > 0 && URL.canParse(request.url, document.baseURI)) {
      const url = new URL(request.url, document.baseURI);
      url.searchParams.sort();
      const isJson = typeof body === 'string' && /^[[{]/.test(body);
      noteEffect(`${method.toUpperCase()} ${url} ${isJson ? describe(body) : ''}`.trim());
    }
    return call();
  });
  intercept<IDBDatabase>(IDBDatabase.prototype, 'transaction', (call, database, [, mode]) => {
    const transaction = call() as IDBTransaction;
    if (mode === 'readwrite')
      transaction.addEventListener('complete', noteWrite(`its write to ${database.name}`));
    return transaction;
  });
}

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    // A variable, or the `this` of a constructor, may have no value yet.
    return undefined;
  }
}

function stateOf({ self, args, outer }: Invocation): Map<string, string> {
  return flatten([
    ...args.map((value, at) => [`$${at}`, value] as const),
    ['this', attempt(self)],
    ...Object.entries(outer).map(([name, read]) => [name, attempt(read)] as const),
  ]);
}

/** A call that was stopped for taking too long never came off the stack. */
export function forgetRunningCalls(): void {
  running.length = 0;
}

export function watchCall(
  invocation: Invocation,
  identity: Pick<Call, 'index' | 'key' | 'madeUp'>,
  log: Call[],
): unknown {
  const { body, args } = invocation;
  const [before, pageBefore] = [stateOf(invocation), page.lines()];
  const shown = pageBefore.map((line) => line.slice(line.lastIndexOf(' "')));
  const call: Call = {
    ...identity,
    start: hashOf([...before, ...shown].join()),
    args: args.map(describe),
    isMixed: false,
    waits: false,
    changes: [],
    page: [],
    effects: [],
    order: {},
  };
  log.push(call);
  // The app is at rest before a visitor's action, so what follows comes in one order.
  if (window.event instanceof UIEvent || window.event instanceof SubmitEvent)
    waiting.set(call, page.now());
  const end = (threw: boolean, value: unknown): void => {
    call.result = { threw, text: describe(value) };
    waiting.delete(call);
  };
  running.push(call);
  try {
    const result = body(...args);
    call.waits = result instanceof RealPromise;
    if (!call.waits) end(false, result);
    else then.call(result, end.bind(undefined, false), end.bind(undefined, true));
    return result;
  } catch (error) {
    end(true, error);
    throw error;
  } finally {
    running.pop();
    call.changes = changesBetween(before, stateOf(invocation));
    call.page = pageChanges(pageBefore, page.lines());
  }
}
