import { openInEditor } from '../cockpit/editor.ts';
import { browseFolder, describeInput, readBlobText, readCockpitInfo } from '../cockpit/lookups.ts';
import { openCockpit } from '../cockpit/open.ts';
import { scanForWorkspaces } from '../cockpit/scan.ts';
import {
  forgetWorkspace,
  listKnownWorkspaces,
  rememberWorkspace,
  saveSettings,
} from '../cockpit/user-state.ts';
import { watchWorkspace } from '../cockpit/watch.ts';
import type { OpenResult, cockpitOperations } from '../../protocol/operations/cockpit.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import type { Handlers } from './handler.ts';

function printOpened({ url, reason }: OpenResult): string {
  if (!url) return '';
  const lines = [
    `The cockpit is at ${url}`,
    'Keep that address to yourself. Press Ctrl+C to stop.',
  ];
  return (reason ? [`${reason} Serving the cockpit on loopback instead.`, ...lines] : lines).join(
    '\n',
  );
}

export const handlers: Handlers<typeof cockpitOperations> = {
  open: { run: openCockpit, print: printOpened },
  'cockpit.info': { run: readCockpitInfo },
  'cockpit.saveSettings': { run: saveSettings },
  'cockpit.browse': { run: ({ folder }) => browseFolder(folder) },
  'cockpit.describeInput': { run: ({ input }) => describeInput(input) },
  'cockpit.watch': { run: ({ workspace }, job) => watchWorkspace(workspace, job) },
  'cockpit.candidateHash': {
    run: async ({ workspace }) => hashCandidate(await inspectWorkspace(workspace)),
  },
  'cockpit.readBlob': { run: ({ workspace, hash }) => readBlobText(workspace, hash) },
  'cockpit.openInEditor': { run: openInEditor },
  'board.list': { run: listKnownWorkspaces },
  'board.entry': {
    // Loaded late, since it brings in merging and the gate, which opening a window does not need.
    run: async ({ workspace }) =>
      (await import('../cockpit/board-entry.ts')).readBoardEntry(workspace),
  },
  'board.remember': { run: ({ workspace }) => rememberWorkspace(workspace) },
  'board.forget': { run: ({ workspace }) => forgetWorkspace(workspace) },
  'board.scan': { run: ({ folder }, job) => scanForWorkspaces(folder, job) },
};
