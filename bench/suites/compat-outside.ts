// npm run bench -- compat-outside [--faults] <test file>…: the scanner's precision and recall on
// the rule tests of an ESLint plugin. docs/results.md says where to get them.
// An invalid case must give the features that its errors name. A valid one must give none that its
// file is about, unless an option or a newer target allows it. A repeated case counts once.
import { scanFile } from '../../engine/inspect/compat/scan/file.ts';
import { collectFindings, listUses } from '../../engine/inspect/compat/scan/findings.ts';
import { formatTable } from '../../engine/support/text.ts';
import { type LabelledSnippet, readRuleTests } from '../support/rule-tests.ts';

interface Outcome extends LabelledSnippet {
  readonly certain: readonly string[];
  readonly possible: readonly string[];
}

async function scan(snippet: LabelledSnippet): Promise<Outcome> {
  const scanned = { ...(await scanFile('case.js', Buffer.from(snippet.code))), path: 'case.js' };
  const { findings } = collectFindings(listUses([scanned]));
  const certain = findings.filter(({ certainty }) => certainty === 'certain');
  return {
    ...snippet,
    certain: certain.map(({ key }) => key),
    possible: findings.map(({ key }) => key),
  };
}

function share(part: number, all: number): string {
  return `${((100 * part) / all).toFixed(1)}% (${part}/${all})`;
}

function score(outcomes: Outcome[], floor: 'certain' | 'possible', showsFaults: boolean): string[] {
  const totals = { right: 0, missed: 0, extra: 0 };
  for (const { code, uses, doesNotUse, [floor]: keys } of outcomes) {
    const isFound = (label: string): boolean => keys.some((key) => new RegExp(label).test(key));
    const faults = {
      missed: uses.filter((use) => !isFound(use)),
      extra: doesNotUse.filter(isFound),
    };
    totals.right += uses.length - faults.missed.length;
    for (const kind of ['missed', 'extra'] as const) {
      totals[kind] += faults[kind].length;
      if (showsFaults && faults[kind].length > 0) {
        console.log(`${floor}: ${kind} ${faults[kind].join(' ')} in ${JSON.stringify(code)}`);
      }
    }
  }
  const { right, missed, extra } = totals;
  return [floor, share(right, right + extra), share(right, right + missed)];
}

export async function run(args: string[]): Promise<void> {
  const files = args.filter((argument) => argument !== '--faults');
  if (files.length === 0) throw new Error("Give the rule tests' files. See docs/results.md.");
  const outcomes: Outcome[] = [];
  let unlabelled = 0;
  for (const file of files) {
    const tests = await readRuleTests(file);
    unlabelled += tests.unlabelled;
    for (const snippet of tests.snippets) outcomes.push(await scan(snippet));
  }
  const showsFaults = files.length < args.length;
  const rows = [score(outcomes, 'certain', showsFaults), score(outcomes, 'possible', showsFaults)];
  console.log(formatTable([['Floor', 'Precision', 'Recall'], ...rows]));
  const negatives = outcomes.filter(({ uses }) => uses.length === 0).length;
  console.log(
    `${outcomes.length} cases, ${negatives} of them valid. ` +
      `${unlabelled} more report something that is matched to no key of the data.`,
  );
}
