import path from 'node:path';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { sha256 } from '../../../support/hash.ts';
import { countOf } from '../../../support/text.ts';
import { rememberedHashOf } from '../../../code/analysis-cache.ts';
import { donorRoot } from '../../../workspace/layout.ts';
import type { VerifyContext } from '../context.ts';
import { isPage, readPage } from '../scripts.ts';
import type { Finding, Tier } from '../tier.ts';

export const syntax: Tier = {
  id: '0c',
  name: 'tier0.babel-parse',
  title: 'Syntax',
  severity: 'red',
  async check(context) {
    const scripts = await context.scripts();
    const inherited = scripts.some(({ fault }) => fault) ? await donorHashes(context) : undefined;
    const findings = scripts.flatMap(({ file, hash, fault }): Finding[] => {
      if (!fault) return [];
      const { message, line, column } = fault;
      if (!inherited?.has(hash)) return [{ file, line, column, message }];
      const explained = `${message} The donor has the same bytes, so no change caused this.`;
      return [{ file, line, column, message: explained, severity: 'yellow' }];
    });
    for (const file of await context.links()) {
      const message = 'Links are not followed, so what this leads to was not checked.';
      findings.push({ file, message, severity: 'yellow' });
    }
    return { findings, summary: `${countOf(scripts.length, 'script')} checked` };
  },
};

/** Of every donor file, and of every script inside a donor page. */
async function donorHashes(context: VerifyContext): Promise<Set<string>> {
  const hashes = await mapLimit(await context.donorFiles(), FILE_CONCURRENCY, async (file) => {
    const target = path.join(donorRoot(context.workspace), file);
    const inline = isPage(file) ? (await readPage(target)).inline : [];
    return [await rememberedHashOf(target), ...inline.map(({ text }) => sha256(text))];
  });
  return new Set(hashes.flat());
}
