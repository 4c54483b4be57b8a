import type { ProgressEvent } from './operation.ts';

export type ClientMessage =
  | { readonly type: 'call'; readonly id: string; readonly name: string; readonly input: unknown }
  | { readonly type: 'cancel'; readonly id: string };

export interface RpcFailure {
  readonly code: string;
  readonly message: string;
}

/** A call gets any number of `progress` messages, then one `result` or one `error`. */
export type EngineMessage =
  | { readonly type: 'progress'; readonly id: string; readonly event: ProgressEvent }
  | { readonly type: 'result'; readonly id: string; readonly result: unknown }
  | { readonly type: 'error'; readonly id: string; readonly error: RpcFailure };

/** How the renderer reaches the engine: IPC in Electron, HTTP under `--web`. */
export interface Transport {
  send(message: ClientMessage): void;
  listen(listener: (message: EngineMessage) => void): void;
}

export function isClientMessage(value: unknown): value is ClientMessage {
  const { type, id, name } = (value ?? {}) as Record<string, unknown>;
  if (typeof id !== 'string') return false;
  return type === 'cancel' || (type === 'call' && typeof name === 'string');
}

/** The built page holds this word wherever its host must put a fresh nonce. */
export const NONCE_PLACEHOLDER = 'DRYDOCK_NONCE';

/** The headers of every cockpit response. The nonce is for the code viewer's style sheet. */
export function cockpitHeaders(nonce: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data: blob:",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    'content-security-policy': policy.join('; '),
    'cross-origin-resource-policy': 'same-origin',
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  };
}

/** The part of the cockpit's address that opens a workspace. */
export function workspaceHash(workspace: string | undefined): string {
  return workspace ? `#/overview?${new URLSearchParams({ workspace })}` : '';
}
