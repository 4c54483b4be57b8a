import { Switchboard } from '../../replay/conversation.ts';
import { readPageState } from '../../replay/page-state.ts';
import { PlayedEventSource, PlayedSocket, replaceStream } from '../../replay/streams.ts';
import type { UnansweredStream } from './api.ts';

const MAX_SENT = 2000;

const attempts = new Set<string>();
const sent: string[] = [];
const unanswered = new Map<string, UnansweredStream>();

function describe(data: unknown): string {
  if (data instanceof Blob) return `Blob(${data.size})`;
  if (data instanceof ArrayBuffer) return new Uint8Array(data).join();
  if (!ArrayBuffer.isView(data)) return String(data);
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength).join();
}

function noteUnanswered(method: UnansweredStream['method'], url: string): void {
  unanswered.set(`${method} ${url}`, { method, url });
}

/**
 * A socket plays its recording or is refused, both by the virtual clock. Chromium delays each
 * refusal by a random real time, which would shift whatever the app does next.
 */
export function installSockets(): void {
  const state = readPageState();
  const switchboard = state && new Switchboard(state.streams, state.origin);
  replaceStream<string | string[]>('WebSocket', (url, protocols = []) => {
    attempts.add(`WebSocket ${url} ${String(protocols)}`.trim());
    const conversation = switchboard?.connect('websocket', url);
    if (!conversation) noteUnanswered('WebSocket', url);
    return new PlayedSocket(url, conversation, (data, wasAnswered) => {
      if (sent.length < MAX_SENT) sent.push(`send ${url} ${describe(data)}`);
      if (!wasAnswered) noteUnanswered('send', url);
    });
  });
  if (!state?.streams.some(({ kind }) => kind === 'events')) return;
  replaceStream<EventSourceInit>('EventSource', (url, init) => {
    attempts.add(`EventSource ${url}${init?.withCredentials ? ' with credentials' : ''}`);
    const conversation = switchboard?.connect('events', url);
    return conversation && new PlayedEventSource(url, conversation, init);
  });
}

/** Frames are those since the last call, so that a busy socket never passes the limit for good. */
export function socketAttempts(): string[] {
  return [...[...attempts].sort(), ...sent.splice(0)];
}

export function unansweredStreams(): UnansweredStream[] {
  return [...unanswered.values()];
}
