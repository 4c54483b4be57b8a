import { create } from 'zustand';
import { toCallError } from './call.ts';

export interface Toast {
  readonly id: string;
  readonly tone: 'info' | 'error';
  readonly title: string;
  readonly body?: string;
}

const INFO_SHOWN_MS = 5000;
const MOST_SHOWN = 3;

export const useToasts = create<{ toasts: readonly Toast[] }>(() => ({ toasts: [] }));

export function dismissToast(id: string): void {
  useToasts.setState(({ toasts }) => ({ toasts: toasts.filter((toast) => toast.id !== id) }));
}

function add(toast: Omit<Toast, 'id'>): string {
  const id = crypto.randomUUID();
  useToasts.setState(({ toasts }) => ({
    toasts: [...toasts, { id, ...toast }].slice(-MOST_SHOWN),
  }));
  return id;
}

export function showToast(title: string, body?: string): void {
  const id = add({ tone: 'info', title, body });
  setTimeout(() => dismissToast(id), body ? INFO_SHOWN_MS * 3 : INFO_SHOWN_MS);
}

/** Stays until it is dismissed. */
export function showError(title: string, error: unknown): void {
  add({ tone: 'error', title, body: toCallError(error).message });
}
