import type { ComparedFunction, OldAgainstNewReport } from '../../protocol/old-against-new.ts';

function renderFunction({
  outcome,
  name,
  file,
  line,
  message,
  difference,
}: ComparedFunction): string[] {
  const place = [file, line].filter(Boolean).join(':');
  const notes = [message, ...(difference ? [difference.grounds] : [])];
  return [`${outcome.replace('-', ' ')}: ${name} (${place})`, ...notes.map((note) => `  ${note}`)];
}

export function renderOldAgainstNew({ verdict, functions }: OldAgainstNewReport): string {
  const meaning = {
    green: 'No function is unmatched, so there was nothing to call.',
    yellow: 'Calls can show a difference, but never that there is none.',
    red: 'Undo the change, or sign it with `drydock accept`.',
  };
  return [
    ...functions.flatMap(renderFunction),
    `Old against new is ${verdict}. ${meaning[verdict]}`,
  ].join('\n');
}
