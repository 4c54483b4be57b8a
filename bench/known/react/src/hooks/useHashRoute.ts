import { useSyncExternalStore } from 'react';

function subscribe(onChange: () => void) {
  window.addEventListener('hashchange', onChange);
  return () => window.removeEventListener('hashchange', onChange);
}

export function useHashRoute(fallback: string): string {
  return useSyncExternalStore(subscribe, () => location.hash.slice(1) || fallback);
}
