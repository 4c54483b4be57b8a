// Runs workspace code, in a page or in a Node child process. It never runs in the engine.
import type { CallOutcome } from '../../../protocol/equiv.ts';
import { decodeValue, describeThrown, encodeValue } from '../values.ts';
import { createStub, installBrowserShims } from './shims.ts';
import type { Task, TaskResult } from './task.ts';

type Callable = (...args: unknown[]) => unknown;

async function callOnce(
  target: Callable,
  call: { args: unknown; thisArg?: unknown },
): Promise<CallOutcome> {
  const args = decodeValue(call.args) as unknown[];
  const receiver = decodeValue(call.thisArg);
  let ending: CallOutcome;
  try {
    ending = { return: encodeValue(await target.apply(receiver, args)) };
  } catch (error) {
    ending = { threw: describeThrown(error) };
  }
  return { ...ending, argsAfter: encodeValue(args), thisAfter: encodeValue(receiver) };
}

/** `name` may be a path, as in `Vector.add` or `Vector.prototype.length`. */
function findExport(exports: Record<string, unknown>, name: string): Callable | undefined {
  const follow = (start: unknown): unknown =>
    name.split('.').reduce((holder, key) => {
      const members = holder as (Record<string, unknown> & { prototype?: never }) | undefined;
      return members?.[key] ?? members?.prototype?.[key];
    }, start);
  const offers = [exports[name], follow(exports), follow(exports.default), exports.default];
  return offers.find((offer) => typeof offer === 'function') as Callable | undefined;
}

async function run(task: Task, baseUrl: string): Promise<TaskResult> {
  let exports: Record<string, unknown> = {};
  for (const { file, type, label } of task.scripts) {
    try {
      if (type === 'classic') await runClassic(new URL(file, baseUrl));
      else exports = await import(/* @vite-ignore */ new URL(file, baseUrl).href);
    } catch (error) {
      const { name, message } = describeThrown(error);
      return { failure: `${label} failed to load: ${name}: ${message}` };
    }
  }
  if (!task.replay) return { outcomes: [] };
  const { exportName, calls } = task.replay;
  const target = findExport(exports, exportName);
  if (!target) {
    return { failure: `${task.scripts.at(-1)?.label} does not export a function “${exportName}”.` };
  }
  const outcomes: CallOutcome[] = [];
  for (const call of calls) outcomes.push(await callOnce(target, call));
  return { outcomes };
}

const node = (globalThis as { process?: NodeJS.Process }).process;

async function runClassic(url: URL): Promise<void> {
  if (node) {
    const text = node.getBuiltinModule('node:fs').readFileSync(url, 'utf8');
    node.getBuiltinModule('node:vm').runInThisContext(text);
    return;
  }
  await new Promise<void>((resolve, reject) => {
    const fail = (event: ErrorEvent): void => reject(event.error);
    window.addEventListener('error', fail, { once: true });
    const onload = (): void => resolve(window.removeEventListener('error', fail));
    const onerror = (): void => reject(new Error('The script could not be fetched.'));
    document.head.append(
      Object.assign(document.createElement('script'), { src: url, onload, onerror }),
    );
  });
}

Object.defineProperty(globalThis, Symbol.for('drydock.harness'), {
  value: { run, createStub, installBrowserShims },
});
