// Plants seeded faults in code that the scenario executes, and counts those that make the gate red.
// npm run bench -- mutants [--actions=12] [--search-steps=12] [--seed=1] [--observable-only] [<app or workspace>:<count> …]
// A witness that shares no comparison with the gate says which faults can be observed. The gate's
// search gets fewer steps than it does by default, which can only lower the shares. So can
// --observable-only, which counts the other faults as not red, and spares the gate its longest runs.
import { parseArgs } from 'node:util';
import { shareBrowser } from '../../engine/browser/page/browser.ts';
import { loadScenarios } from '../../engine/browser/scenario/store.ts';
import { applyTextEdits } from '../../engine/code/edit.ts';
import { parse } from '../../engine/code/parse.ts';
import { lineIndexOf } from '../../engine/code/positions.ts';
import type { Scenario } from '../../engine/protocol/scenario.ts';
import { runGate } from '../../engine/prove/gate/gate.ts';
import { withBuildUnderWay } from '../../engine/prove/match/run.ts';
import { checkParity } from '../../engine/prove/parity/run.ts';
import { readText } from '../../engine/support/files.ts';
import { seededRandom, shuffled } from '../../engine/support/random.ts';
import { formatTable, shorten } from '../../engine/support/text.ts';
import { type Workspace, workspacePath } from '../../engine/workspace/layout.ts';
import { type Site, listSiteFiles, withFiles } from '../../engine/workspace/site.ts';
import { withStagedCandidate } from '../../engine/workspace/staging.ts';
import { FAULT_KINDS, type Fault, listFaults } from '../mutants/plant.ts';
import { Witness, executedOffsets } from '../mutants/witness.ts';
import { exploredWorkspace } from '../support/explored.ts';

const DEFAULT_PLAN = ['es5:12', 'svelte:12', 'vue:8'];
const OPTIONS = {
  actions: { type: 'string', default: '12' },
  'search-steps': { type: 'string', default: '12' },
  seed: { type: 'string', default: '1' },
  'observable-only': { type: 'boolean', default: false },
} as const;

interface Settings {
  readonly count: number;
  readonly seed: number;
  readonly searchSteps: number;
  readonly observableOnly: boolean;
}

interface Fate {
  readonly isObservable: boolean;
  readonly isRed: boolean;
}

async function urlOf(site: Site, file: string, text: string): Promise<string> {
  for (const url of await listSiteFiles(site)) {
    if ((await site.read(url))?.toString() === text) return url;
  }
  throw new Error(`The build does not serve ${file} as it is, so no fault can be planted in it.`);
}

/** The kinds of fault in turn. */
function chooseFaults(all: readonly Fault[], { count, seed }: Settings): Fault[] {
  const mixed = shuffled(all, seededRandom(seed));
  const byKind = FAULT_KINDS.map((kind) => mixed.filter((fault) => fault.kind === kind));
  return Array.from({ length: count }, (_, at) => byKind[at % byKind.length]?.pop() ?? []).flat();
}

/** Takes the file that ran the most functions. */
function tryFaults(app: string, workspace: Workspace, settings: Settings): Promise<Fate[]> {
  return withBuildUnderWay(workspace, {}, async (build) => {
    const { verdict, reason, coverage } = await checkParity(workspace, { build });
    if (verdict !== 'green') throw new Error(`${app} is ${verdict} with no fault. ${reason}`);
    const file = coverage?.files.toSorted((a, b) => b.ranFunctions - a.ranFunctions)[0]?.file ?? '';
    const text = await readText(workspacePath(workspace, file));
    const { site } = await build.match;
    const url = await urlOf(site, file, text);
    const scenario = (await loadScenarios(workspace))[0] as Scenario;
    const executed = await executedOffsets(site, scenario, text.length);
    const possible = listFaults(parse(file, text), (offset) => executed[offset] === 1);
    const witness = await Witness.of(site, scenario);
    if (witness.noisy.length > 0)
      console.log(`${app}: the witness leaves out ${witness.noisy.join(', ')}`);

    const fates: Fate[] = [];
    for (const fault of chooseFaults(possible, settings)) {
      const startedAt = Date.now();
      const mutant = applyTextEdits(text, [fault]);
      const seen = await witness.differencesIn(withFiles(site, new Map([[url, mutant]])));
      if (seen.length === 0 && settings.observableOnly) {
        fates.push({ isObservable: false, isRed: false });
        continue;
      }
      const gate = await withStagedCandidate(workspace, new Map([[file, mutant]]), (staged) =>
        runGate(staged, { stopEarly: true, searchSteps: settings.searchSteps }),
      );
      const isRed = gate.verdict === 'red';
      fates.push({ isObservable: seen.length > 0, isRed });
      const { line, column } = lineIndexOf(text).positionAt(fault.start);
      const original = shorten(text.slice(fault.start, fault.end).replace(/\s+/g, ' '), 50);
      const last = gate.checks.at(-1);
      console.log(
        `${gate.verdict} ${app}:${line}:${column} ${fault.kind} \`${original}\`, ${Math.round((Date.now() - startedAt) / 1000)} s\n` +
          `  Witness: ${seen.join(', ') || 'nothing'}. ${last?.title}: ${shorten(last?.issues[0]?.message ?? 'nothing', 160)}`,
      );
    }
    return fates;
  });
}

function rowOf(name: string, fates: readonly Fate[]): string[] {
  const redOf = (some: readonly Fate[]): string => {
    const red = some.filter(({ isRed }) => isRed).length;
    const share = some.length > 0 ? ` (${((100 * red) / some.length).toFixed(1)}%)` : '';
    return `${red} of ${some.length}${share}`;
  };
  return [name, redOf(fates.filter(({ isObservable }) => isObservable)), redOf(fates)];
}

export function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  return shareBrowser({}, async () => {
    const byApp = new Map<string, Fate[]>();
    for (const item of positionals.length > 0 ? positionals : DEFAULT_PLAN) {
      const [, app = '', count = '12'] = /^(.*?)(?::(\d+))?$/.exec(item) ?? [];
      const workspace = await exploredWorkspace(app, Number(values.actions));
      const settings = {
        count: Number(count),
        seed: Number(values.seed),
        searchSteps: Number(values['search-steps']),
        observableOnly: values['observable-only'],
      };
      byApp.set(app, await tryFaults(app, workspace, settings));
    }
    const rows = [...byApp].map(([app, fates]) => rowOf(app, fates));
    const head = ['App', 'Red of the observable', 'Red of all'];
    console.log(formatTable([head, ...rows, rowOf('all', [...byApp.values()].flat())]));
  });
}
