import type { SkyName } from './skies.ts';

export interface Settings {
  sky: SkyName;
  swell: number;
  anchored: boolean;
}

const STORAGE_KEY = 'harbour-light.settings';

export function loadSettings(): Settings {
  const saved = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '{}') as Partial<Settings>;
  return { sky: 'Dusk', swell: 4, anchored: false, ...saved };
}

export function saveSettings(settings: Settings): void {
  localStorage.setItem(STORAGE_KEY, JSON.stringify(settings));
}
