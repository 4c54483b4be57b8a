import { countOf } from '../../support/text.ts';

/** For a workspace whose recorded answers are still published with the app. */
export async function warningAboutAnswers(workspaceRoot: string): Promise<string | undefined> {
  try {
    // Every command asks, so the rest is loaded only for the few workspaces that need it.
    const { inspectWorkspace } = await import('../../workspace/open.ts');
    const { mayHoldAnswersInDonor } = await import('../../workspace/recording.ts');
    const workspace = await inspectWorkspace(workspaceRoot);
    if (!mayHoldAnswersInDonor(workspace)) return undefined;
    const { planMove } = await import('./plan.ts');
    const { answers } = (await planMove(workspace, {})).recording;
    if (answers.length === 0) return undefined;
    return (
      `This workspace keeps ${countOf(answers.length, 'recorded answer')} with the app's own files, ` +
      "where git and the build can publish someone's data. Run `drydock recording move <workspace>`."
    );
  } catch {
    // The command itself says what is wrong with its workspace.
    return undefined;
  }
}
