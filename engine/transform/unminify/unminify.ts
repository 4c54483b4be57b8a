import { messageOf } from '../../support/errors.ts';
import { analyseInWorker } from '../../code/pool.ts';
import { formatSource } from '../../code/format.ts';
import type { Unminified } from './exact-analyser.ts';

/** One way to make a file readable. It is worked out only if the ones before it fail. */
export interface Treatment {
  readonly name: string;
  apply(): Promise<string>;
}

/** The treatments for a script or a style sheet, strongest first. */
export function treatmentsFor(file: string, text: string, signal?: AbortSignal): Treatment[] {
  if (/\.css$/i.test(file)) {
    const unlinked = text.replace(/\/\*[#@] sourceMappingURL=[^*]*\*\/\s*$/, '');
    return [{ name: 'formatted', apply: () => formatSource(file, unlinked) }];
  }
  const format = async (version: 'original' | 'rewritten'): Promise<string> => {
    const request = { analyser: 'transform/unminify/exact-analyser', file, content: text };
    const { facts, fault } = await analyseInWorker<Unminified>(request, signal);
    if (fault) throw new Error(fault.message);
    // The ending tells the formatter whether sloppy-mode syntax is allowed.
    return formatSource(facts.isModule ? 'script.mjs' : 'script.cjs', facts[version]).catch(
      (error: unknown) => {
        throw new Error(messageOf(error).replace(/^script\.[cm]js/, file));
      },
    );
  };
  return [
    { name: 'unminified', apply: () => format('rewritten') },
    { name: 'formatted', apply: () => format('original') },
  ];
}
