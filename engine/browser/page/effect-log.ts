import type { Page } from 'playwright-core';
import { EFFECTS_MARK, type Effect } from './runtime/api.ts';

/** Gathers the effects that a page's frames and workers report. */
export class EffectLog {
  private readonly effects: Effect[] = [];
  /** Downloads of files that the page made, less those whose content it has reported. */
  private unreadFiles = 0;

  constructor(page: Page) {
    page.on('console', (message) => {
      const text = message.type() === 'debug' ? message.text() : '';
      if (text.startsWith(EFFECTS_MARK)) this.add(text.slice(EFFECTS_MARK.length));
    });
    page.on('download', (file) => {
      if (/^(blob|data):/.test(file.url())) this.unreadFiles++;
    });
  }

  private add(json: string): void {
    try {
      for (const { channel, line, subject } of JSON.parse(json) as Effect[]) {
        this.effects.push({ channel, line: String(line), subject });
        if (channel === 'downloads') this.unreadFiles--;
      }
    } catch {
      this.effects.push({ channel: 'gap', line: 'The page’s list of effects could not be read.' });
    }
  }

  /** Those since the last call. */
  take(): Effect[] {
    if (this.unreadFiles > 0) {
      this.effects.push({ channel: 'gap', line: 'The content of a download could not be read.' });
      this.unreadFiles = 0;
    }
    return this.effects.splice(0);
  }
}
