// A page drives its workers' clocks through their own message queue, so an answer means that all
// that the app sent before it has been handled, and that all replies to that have arrived.
import type { Effect, FrameStatus } from './api.ts';
import { noteGap, passOn } from './effects/log.ts';
import { GIVE_UP_MS, beginWork, noteActivity } from './pending.ts';
import { RealPromise, intercept, realClearTimeout, realSetTimeout, watchNew } from './real.ts';

/** The field that sets Drydock's messages apart. The app never sees them. */
export const ENVELOPE = 'drydock.worker';

export type WorkerStatus = Pick<FrameStatus, 'pending' | 'activity'>;

/** With no `tick` it only asks for the status. */
export interface Order {
  readonly tick?: { readonly milliseconds: number; readonly wallTime: number };
}

export type Report =
  | { readonly kind: 'started' | 'closed' }
  | { readonly kind: 'effects'; readonly effects: Effect[] }
  | ({ readonly kind: 'status' } & WorkerStatus);

interface Link {
  hasStarted: boolean;
  status: WorkerStatus;
  /** Set from an order until its answer. One that stays set belongs to a blocked worker. */
  onAnswer?: () => void;
  readonly endStart: () => void;
}

const links = new Map<Worker, Link>();
const post = globalThis.Worker?.prototype.postMessage;

export function opened<Content>({ data }: MessageEvent): Content | undefined {
  return (data as Record<string, Content> | null | undefined)?.[ENVELOPE];
}

function forget(worker: Worker): void {
  const link = links.get(worker);
  links.delete(worker);
  link?.endStart();
  link?.onAnswer?.();
}

function hear(worker: Worker, link: Link, report: Report): void {
  if (report.kind === 'effects') return report.effects.forEach(passOn);
  if (report.kind === 'closed') return forget(worker);
  link.hasStarted = true;
  link.endStart();
  if (report.kind !== 'status') return;
  if (report.activity !== link.status.activity) noteActivity();
  link.status = report;
  link.onAnswer?.();
  link.onAnswer = undefined;
}

function adopt(worker: Worker): void {
  const link = { hasStarted: false, status: { pending: 0, activity: 0 }, endStart: beginWork() };
  links.set(worker, link);
  worker.addEventListener('message', (event) => {
    const report = opened<Report>(event);
    if (report) {
      event.stopImmediatePropagation();
      hear(worker, link, report);
    } else {
      noteActivity();
      link.endStart();
    }
  });
  // A plain event says that its script did not load.
  worker.addEventListener('error', (event) =>
    event instanceof ErrorEvent && link.hasStarted ? undefined : forget(worker),
  );
}

export function installWorkers(): void {
  watchNew('Worker', adopt);
  intercept<Worker>(Worker.prototype, 'terminate', (call, worker) => {
    forget(worker);
    return call();
  });
}

function ask(worker: Worker, link: Link, order: Order): Promise<void> {
  return new RealPromise((resolve) => {
    const timer = realSetTimeout(resolve, GIVE_UP_MS);
    link.onAnswer = () => {
      realClearTimeout(timer);
      resolve();
    };
    post.call(worker, { [ENVELOPE]: order });
  });
}

/** One at a time when time moves, so that what their timers send arrives in one order. */
export async function orderWorkers(order: Order): Promise<void> {
  const answers: Promise<void>[] = [];
  for (const [worker, link] of links) {
    if (!link.hasStarted || link.onAnswer) continue;
    answers.push(ask(worker, link, order));
    if (order.tick) await answers.at(-1);
  }
  if (answers.length > 0) await RealPromise.all(answers);
}

export function pendingInWorkers(): number {
  const answering = [...links.values()].filter(({ onAnswer }) => !onAnswer);
  return answering.reduce((sum, { status }) => sum + status.pending, 0);
}

export function noteUnreachedWorkers(): void {
  if ([...links.values()].every(({ hasStarted }) => hasStarted)) return;
  noteGap('A worker could not be reached, so it has the real clock and its effects are not seen.');
}
