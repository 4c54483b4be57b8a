// Reads the scripts that a page runs, for the values that are worth trying.
import type { PageSession } from '../../browser/page/session.ts';
import { decodeText } from '../../support/text.ts';
import { storedAnalysis } from '../../workspace/analysis-store.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { sitePathOf } from '../../workspace/urls.ts';
import type { RanFunction, ReachedScript } from '../coverage/reach.ts';
import type { Constant, Use } from './constants/analyse.ts';

export interface Clue extends Pick<Constant, 'use' | 'value'> {
  readonly isAimed?: boolean;
}

interface ReadScript {
  readonly text: string;
  readonly constants: readonly Constant[];
}

const LEAST_WORD = 4;

export async function constantsOf(
  workspace: Workspace,
  content: string,
  signal?: AbortSignal,
): Promise<Constant[]> {
  const request = { analyser: 'prove/explore/constants/analyse', file: 'script.js', content };
  return (await storedAnalysis<Constant[]>(workspace, request, signal)).facts ?? [];
}

/** The first clue with each value, of those with one of the uses. */
export function cluesFor(clues: readonly Clue[], ...uses: Use[]): Clue[] {
  const byValue = Map.groupBy(
    clues.filter(({ use }) => uses.includes(use)),
    ({ use, value }) => `${use} ${value}`,
  );
  return [...byValue.values()].flatMap(([first]) => first ?? []);
}

export class ClueReader {
  private readonly workspace: Workspace;
  private readonly session: PageSession;
  private readonly signal?: AbortSignal;
  private readonly scripts = new Map<ReachedScript, ReadScript>();

  constructor(workspace: Workspace, session: PageSession, signal?: AbortSignal) {
    this.workspace = workspace;
    this.session = session;
    this.signal = signal;
  }

  private async textOf({ url, length }: ReachedScript): Promise<string> {
    const { site, page } = this.session;
    const content = await site.read(sitePathOf(new URL(url), site) ?? '');
    const text = content && decodeText(content).text;
    if (text && /\.[cm]?js$/.test(new URL(url).pathname)) return text;
    const inline = page.evaluate(() => [...document.scripts].map((script) => script.text));
    return (
      [text, ...(await this.session.guard(inline))].find((one) => one?.length === length) ?? ''
    );
  }

  private async read(script: ReachedScript): Promise<ReadScript> {
    let read = this.scripts.get(script);
    if (!read) {
      const text = await this.textOf(script);
      read = { text, constants: text ? await constantsOf(this.workspace, text, this.signal) : [] };
      this.scripts.set(script, read);
    }
    return read;
  }

  /**
   * The constants of the functions that ran, and then the keys, routes and messages in the rest of
   * their scripts. Most of a bundle is library code, so those near the page's `words` come first.
   */
  async near(ran: readonly RanFunction[], words: readonly string[]): Promise<Clue[]> {
    const ranked: { clue: Clue; distance: number }[] = [];
    for (const [script, functions] of Map.groupBy(ran, (one) => one.script)) {
      const { text, constants } = await this.read(script);
      const owners = new Set(functions.map(({ end }) => end));
      const anchors = words
        .filter((word) => word.length >= LEAST_WORD)
        .map((word) => text.lastIndexOf(word))
        .filter((offset) => offset >= 0);
      for (const clue of constants) {
        const hasRun = owners.has(clue.owner);
        if (!hasRun && ['bound', 'length', 'text', 'pattern'].includes(clue.use)) continue;
        // With no anchor: a bundler puts the app after what it imports.
        const distance = Math.min(
          2 * text.length - clue.at,
          ...anchors.map((offset) => Math.abs(offset - clue.at)),
        );
        ranked.push({ clue, distance: hasRun ? distance : distance + text.length });
      }
    }
    return ranked.sort((a, b) => a.distance - b.distance).map(({ clue }) => clue);
  }
}
