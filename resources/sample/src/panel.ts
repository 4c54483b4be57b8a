import { describeSea } from './navigation.ts';
import { type Settings, saveSettings } from './settings.ts';
import { SKIES, type SkyName } from './skies.ts';

export function element<Found extends HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function mountPanel(settings: Settings): void {
  const swell = element<HTMLInputElement>('swell');
  const anchor = element('anchor');
  const skyButtons = (Object.keys(SKIES) as SkyName[]).map((sky) => {
    const button = document.createElement('button');
    button.textContent = sky;
    button.addEventListener('click', () => change({ sky }));
    return button;
  });

  function show(): void {
    const { zenith, horizon } = SKIES[settings.sky];
    document.body.style.background = `linear-gradient(${zenith}, ${horizon} 42%) fixed`;
    for (const button of skyButtons) {
      button.setAttribute('aria-pressed', String(button.textContent === settings.sky));
    }
    swell.value = String(settings.swell);
    anchor.textContent = settings.anchored ? 'Weigh anchor' : 'Drop anchor';
    element('sea-state').textContent = describeSea(settings.swell);
  }

  function change(changed: Partial<Settings>): void {
    saveSettings(Object.assign(settings, changed));
    show();
  }

  element('skies').append(...skyButtons);
  swell.addEventListener('input', () => change({ swell: swell.valueAsNumber }));
  anchor.addEventListener('click', () => change({ anchored: !settings.anchored }));
  show();
}
