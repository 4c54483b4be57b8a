import type {
  MoveResult,
  RecordingSummary,
  recordingOperations,
} from '../../protocol/operations/recording.ts';
import { describeRequest } from '../../protocol/recording.ts';
import { formatTable } from '../../support/text.ts';
import { moveRecordedAnswers } from '../../workflows/recording/move.ts';
import { describeRecording } from '../../workflows/recording/summary.ts';
import { listHarPages } from '../../workflows/restore/intake/from-har.ts';
import type { Handlers } from './handler.ts';

function section(title: string, rows: string[][]): string[] {
  return rows.length > 0
    ? [title, formatTable(rows.map(([first, ...rest]) => [`  ${first}`, ...rest]))]
    : [];
}

function printSummary(summary: RecordingSummary | null): string {
  if (!summary) return 'This workspace has no recording. Take the app in from a HAR file or a URL.';
  const { app, otherPages, requests, gaps, unanswered } = summary;
  return [
    ...(app ? [`The app is ${app}`] : []),
    ...section(
      'Other pages, for --app:',
      otherPages.map((page) => [page]),
    ),
    ...section(
      'Answered:',
      requests.map((one) => [describeRequest(one), [...new Set(one.statuses)].join(', ')]),
    ),
    ...section(
      'Missing:',
      gaps.map((gap) => [gap]),
    ),
    ...section(
      'No answer in the latest parity run:',
      unanswered.map((one) => [describeRequest(one), one.scenario]),
    ),
  ].join('\n');
}

function printMove({ outcome, requests, files, warnings }: MoveResult): string {
  if (outcome === 'unchanged') return "No recorded answer lies with the app's own files.";
  const isDone = outcome === 'moved';
  return [
    ...section(
      isDone ? 'Moved to .lab/recording/:' : 'Nothing was written. These would move:',
      requests.map((one) => [one]),
    ),
    ...section(
      isDone ? 'Removed:' : 'These would be removed:',
      files.map((file) => [file]),
    ),
    ...warnings,
    ...(isDone ? ['Run `drydock gate`, and commit.'] : []),
  ].join('\n');
}

export const handlers: Handlers<typeof recordingOperations> = {
  'recording.show': {
    run: ({ workspace }) => describeRecording({ workspaceRoot: workspace }),
    print: printSummary,
  },
  'recording.move': {
    run: ({ workspace, ...options }, job) =>
      moveRecordedAnswers({ workspaceRoot: workspace, ...options, ...job }),
    print: printMove,
  },
  'recording.pages': { run: ({ file }) => listHarPages(file) },
};
