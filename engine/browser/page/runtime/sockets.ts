import { Switchboard } from '../../replay/conversation.ts';
import { readPageState } from '../../replay/page-state.ts';
import { PlayedEventSource, PlayedSocket, replaceStream } from '../../replay/streams.ts';
import type { UnansweredStream } from './api.ts';
import { madeUpConversation } from './conditions.ts';
import { bytesOf, describeBytes } from './effects/describe.ts';
import { noteEffect } from './effects/log.ts';

const attempts = new Set<string>();
const unanswered = new Map<string, UnansweredStream>();

function describe(data: unknown): string | Promise<string> {
  if (data instanceof Blob) return data.arrayBuffer().then(describe);
  const isBinary = data instanceof ArrayBuffer || ArrayBuffer.isView(data);
  return isBinary ? describeBytes(bytesOf(data)) : String(data);
}

function noteAttempt(line: string): void {
  // How often an app tries again is its own affair.
  if (!attempts.has(line)) noteEffect('requests', line);
  attempts.add(line);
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
    noteAttempt(`WebSocket ${url} ${String(protocols)}`.trim());
    const conversation = switchboard?.connect('websocket', url);
    if (!conversation) noteUnanswered('WebSocket', url);
    return new PlayedSocket(url, conversation ?? madeUpConversation(), (data, wasAnswered) => {
      noteEffect('requests', `send ${url}`, () => describe(data), url);
      if (!wasAnswered) noteUnanswered('send', url);
    });
  });
  if (!state?.streams.some(({ kind }) => kind === 'events')) return;
  replaceStream<EventSourceInit>('EventSource', (url, init) => {
    noteAttempt(`EventSource ${url}${init?.withCredentials ? ' with credentials' : ''}`);
    const conversation = switchboard?.connect('events', url);
    return conversation && new PlayedEventSource(url, conversation, init);
  });
}

export function socketAttempts(): string[] {
  return [...attempts].sort();
}

export function unansweredStreams(): UnansweredStream[] {
  return [...unanswered.values()];
}
