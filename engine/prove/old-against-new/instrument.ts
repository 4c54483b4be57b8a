// Hands a function's body to the probe. Its name, length, `this` and `arguments` stay as they were.
import { type TextEdit, applyTextEdits } from '../../code/edit.ts';
import { attributeOf, decodeHtml, listElements } from '../../code/html.ts';
import type { Site } from '../../workspace/site.ts';
import type { FunctionOutline } from './outline-work.ts';
import { PROBE_KEY } from './probe/api.ts';

export interface Watch {
  readonly index: number;
  readonly outline: FunctionOutline;
  /** Where its script starts in the file. */
  readonly offset: number;
  /** Each outer variable: the name that reports use, and its name on this side. */
  readonly outer: readonly (readonly [label: string, name: string])[];
}

/** A worker has no probe, and there the function just runs. */
const PROBE = `(globalThis[Symbol.for('${PROBE_KEY}')]??{run:(i,f,t,a)=>f(...a),offer:(i,f)=>f})`;

function insertionsFor({ index, outline, outer }: Watch): [number, string][] {
  const { start, end, parentheses, arity, handle, parameters } = outline;
  const self = outline.usesThis ? '()=>this' : '()=>{}';
  const readers = `{${outer.map(([label, name]) => `${JSON.stringify(label)}:()=>${name}`).join()}}`;
  const names = Array.from({ length: arity }, (_, at) => `$drydock${at}`);
  const run = `${PROBE}.run(${index},`;
  const inserted: [number, string][] = [];
  if (parentheses) {
    // A setter must have one parameter, even where that has a default.
    const own = names.join() || (parameters.length > 0 ? '$drydock=0' : '');
    const strict = outline.isStrict && !own.includes('=') ? '"use strict";' : '';
    inserted.push(
      [parentheses.start, `(${own}){${strict}return ${run}${outline.isAsync ? 'async' : ''}`],
      [parentheses.end, '=>'],
      [end, `,${self},[...arguments],${readers})}`],
    );
  } else {
    const list = [...names, '...$drydock'].join();
    inserted.push([start, `(${list})=>${run}`], [end, `,${self},[${list}],${readers})`]);
  }
  if (handle === 'in place')
    return [[start, ` (${PROBE}.offer(${index},`], ...inserted, [end, '))']];
  return handle
    ? [[handle.at, `;${PROBE}.offer(${index},${handle.name});`], ...inserted]
    : inserted;
}

export function instrument(text: string, watches: readonly Watch[]): string {
  // Where two functions end together, the inner one closes first.
  const innerFirst = watches.toSorted((a, b) => b.outline.start - a.outline.start);
  const edits = innerFirst.flatMap((watch) =>
    insertionsFor(watch).map(([at, inserted]) => ({
      start: watch.offset + at,
      end: watch.offset + at,
      text: inserted,
    })),
  );
  return applyTextEdits(text, edits);
}

/** Hashes in a page would refuse the changed scripts. */
function withoutHashes(html: string): string {
  const edits = listElements(html).flatMap((element): TextEdit[] => {
    if (/^content-security-policy/i.test(attributeOf(element, 'http-equiv') ?? ''))
      return [{ ...element.startTag, text: '' }];
    const integrity = element.attributes.get('integrity');
    return integrity ? [{ ...integrity, text: '' }] : [];
  });
  return applyTextEdits(html, edits);
}

/** The site with `texts` in place of its files. The mark at their start says that they are UTF-8. */
export function serving(site: Site, texts: ReadonlyMap<string, string>): Site {
  const read: Site['read'] = async (file) => {
    const text = texts.get(file);
    if (!/\.html?$/i.test(file)) return text ? Buffer.from(`\uFEFF${text}`) : site.read(file);
    const bytes = await site.read(file);
    return bytes && Buffer.from(`\uFEFF${withoutHashes(text ?? decodeHtml(bytes).text)}`);
  };
  return { ...site, read };
}
