import type { ModelNamingResult, agentOperations } from '../../protocol/operations/agents.ts';
import { countOf } from '../../support/text.ts';
import { describeDisclosure } from '../../workflows/model-names/disclosure.ts';
import type { Handlers } from './handler.ts';

function printNaming({ disclosure, usage, changes, leftOut, gate }: ModelNamingResult): string {
  if (!usage) {
    const { missingKey } = disclosure;
    const next = missingKey ? `Set ${missingKey}, and add --yes` : 'Add --yes';
    return `${describeDisclosure(disclosure)}\nNothing was sent. ${next} to go ahead.`;
  }
  const { answered, fromCache, malformed, overBudget, retries, tokens } = usage;
  const lines = [
    `${countOf(answered, 'new answer')}, ${fromCache} saved, ${malformed} malformed and skipped.`,
    `${countOf(tokens, 'token')} used, ${countOf(retries, 'retry', 'retries')}.`,
    overBudget > 0 &&
      `The budget had no room for ${countOf(overBudget, 'request')}. Run it again, or raise --budget.`,
    ...(changes.length > 0 ? changes : ['Nothing was changed.']),
    ...leftOut.map(({ name, reason }) => `Left out ${name}: ${reason}`),
    gate && `The gate is ${gate.verdict}. ${gate.reason ?? ''}`.trim(),
  ];
  return lines.filter(Boolean).join('\n');
}

// Each is loaded when it runs, since neither needs the other's packages.
export const handlers: Handlers<typeof agentOperations> = {
  mcp: {
    run: async (input, job) => (await import('../mcp/server.ts')).serveOnStdio(input, job),
    print: () => '',
  },
  name: {
    async run({ workspace, ...input }, job) {
      const { nameWithModel } = await import('../../workflows/model-names/name.ts');
      return nameWithModel({ workspaceRoot: workspace, ...input, ...job });
    },
    print: printNaming,
  },
};
