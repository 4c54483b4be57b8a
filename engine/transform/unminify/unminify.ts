import { messageOf } from '../../support/errors.ts';
import { analyseInWorker } from '../../code/pool.ts';
import { formatSource } from '../../code/format.ts';
import type { Prepared } from './exact-analyser.ts';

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
  const analyse = async <Facts>(analyser: string): Promise<Facts> => {
    const request = { analyser: `transform/unminify/${analyser}`, file, content: text };
    const { facts, fault } = await analyseInWorker<Facts>(request, signal);
    if (fault) throw new Error(fault.message);
    return facts;
  };
  // The ending tells the formatter whether sloppy-mode syntax is allowed.
  const format = ({ text: code, isModule }: Prepared): Promise<string> =>
    formatSource(isModule ? 'script.mjs' : 'script.cjs', code).catch((error: unknown) => {
      throw new Error(messageOf(error).replace(/^script\.[cm]js/, file));
    });
  return [
    { name: 'unminified', apply: async () => format(await analyse('exact-analyser')) },
    { name: 'formatted', apply: async () => format(await analyse('guard-analyser')) },
  ];
}
