// HAR files for tests.
import path from 'node:path';
import { makeFolder } from './fixtures.ts';

interface More {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  readonly content?: object;
  readonly request?: object;
  readonly entry?: object;
}

export function pairsOf(headers: Record<string, string>) {
  return Object.entries(headers).map(([name, value]) => ({ name, value }));
}

export function harEntry(url: string, mimeType: string, text?: string, more: More = {}) {
  const { status = 200, headers = {}, content, request, entry } = more;
  return {
    request: { method: 'GET', url, ...request },
    response: { status, headers: pairsOf(headers), content: { mimeType, text, ...content } },
    ...entry,
  };
}

export async function writeHar(entries: readonly object[]) {
  const folder = await makeFolder({ 'visit.har': JSON.stringify({ log: { entries } }) });
  return path.join(folder, 'visit.har');
}
