// Writes docs/reference/ from the code. A test fails when a page is out of date.
import path from 'node:path';
import { format } from 'oxfmt';
import { ASSUMPTIONS } from '../../engine/protocol/match.ts';
import { writeAtomic } from '../../engine/support/files.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { commandsPage } from './cli.ts';
import { formatsPage } from './formats.ts';
import { libraryPage } from './library.ts';
import { limitsPage } from './limits.ts';
import { prose, table } from './markdown.ts';

const NOTICE = '<!-- Written by `npm run docs` from the code. Do not edit it by hand. -->';

function assumptionsPage(): string[] {
  const rows = Object.entries(ASSUMPTIONS).map(([name, text]) => [`\`${name}\``, prose(text)]);
  return [
    'What [match](../match.md#assumptions) may take for granted.',
    table(['Name', 'Assumes'], rows),
  ];
}

/** The text of each page, by its path. */
export async function renderReference(): Promise<Map<string, string>> {
  const pages = {
    cli: ['Command line', commandsPage()],
    library: ['Library', await libraryPage()],
    formats: ['Formats', await formatsPage()],
    limits: ['Limits', await limitsPage()],
    assumptions: ['Assumptions', assumptionsPage()],
  } as const;
  const texts = new Map<string, string>();
  for (const [name, [title, parts]] of Object.entries(pages)) {
    const file = path.join(PACKAGE_ROOT, 'docs', 'reference', `${name}.md`);
    const text = [`# ${title}`, NOTICE, ...parts].join('\n\n');
    texts.set(file, (await format(file, text, { printWidth: 100, singleQuote: true })).code);
  }
  return texts;
}

if (import.meta.main) {
  for (const [file, text] of await renderReference()) await writeAtomic(file, text);
}
