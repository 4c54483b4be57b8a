// Decoders are the donor's code, so they run in a page that can reach nothing, and never in Node.
import { z } from 'zod';
import { withBrowser } from '../../browser/page/browser.ts';
import { withPageSession } from '../../browser/page/session.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import { withDeadline } from '../../support/concurrency.ts';
import { DrydockError } from '../../support/errors.ts';
import { folderSite } from '../../workspace/site.ts';
import type { DecoderCall } from '../../transform/deobfuscate/deobfuscate.ts';

const TIME_LIMIT_MS = 60_000;
const BLANK_PAGE = Buffer.from('<!doctype html><meta charset="utf-8">');

/** Two fresh sets of decoders get the calls in opposite orders. */
const ASK_TWICE = `(program, calls) => {
  const ask = (asked) => {
    const decoders = Function(program)();
    return asked.map(([decoder, ...args]) => {
      try {
        const answer = decoders[decoder](...args);
        return typeof answer === 'string' ? answer : null;
      } catch {
        return null;
      }
    });
  };
  return JSON.stringify([ask(calls), ask([...calls].reverse()).reverse()]);
}`;

const answersSchema = z.array(z.array(z.string().nullable())).length(2);

/** An answer is undefined if it is no string, or depends on the calls before it. */
export async function runDecoders(
  program: string,
  calls: readonly DecoderCall[],
  options: BrowserChoice & Job = {},
): Promise<(string | undefined)[]> {
  const site = { ...folderSite(''), read: async () => BLANK_PAGE };
  const tooSlow = (): Error =>
    new DrydockError('cannot-decode', `Its decoder did not finish in ${TIME_LIMIT_MS / 1000} s.`);
  const json = await withBrowser(options, (browser) =>
    withPageSession(browser, site, { signal: options.signal }, async (session) => {
      await session.guard(session.page.goto(`${session.origin}/`));
      const asked = `(${ASK_TWICE})(${JSON.stringify(program)}, ${JSON.stringify(calls)})`;
      return withDeadline(
        session.guard(session.page.evaluate<string>(asked)),
        TIME_LIMIT_MS,
        tooSlow,
      );
    }),
  );
  const [first = [], second = []] = answersSchema.parse(JSON.parse(json));
  return first.map((answer, at) => (answer !== null && answer === second[at] ? answer : undefined));
}
