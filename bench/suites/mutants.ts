// Plants seeded faults in code that the scenarios execute, and counts those that the gate catches.
// npm run bench -- mutants [<app>:<count> …]
import { withCandidateSite } from '../../engine/workspace/build/candidate-site.ts';
import { runGate } from '../../engine/prove/gate/gate.ts';
import { shareBrowser } from '../../engine/browser/page/browser.ts';
import { loadReport } from '../../engine/prove/parity/store.ts';
import type { Scenario } from '../../engine/protocol/scenario.ts';
import { loadScenarios } from '../../engine/browser/scenario/store.ts';
import { readText } from '../../engine/support/files.ts';
import { seededRandom, shuffled } from '../../engine/support/random.ts';
import { formatTable, shorten } from '../../engine/support/text.ts';
import { applyTextEdits } from '../../engine/code/edit.ts';
import { parse } from '../../engine/code/parse.ts';
import { lineIndexOf } from '../../engine/code/positions.ts';
import { type Workspace, workspacePath } from '../../engine/workspace/layout.ts';
import { withStagedCandidate } from '../../engine/workspace/staging.ts';
import { FAULT_KINDS, type Fault, listFaults } from '../mutants/plant.ts';
import { type Testimony, differingChannels, executedOffsets, witness } from '../mutants/witness.ts';
import { unminifiedWorkspace } from '../support/restored.ts';

const DEFAULT_PLAN = ['sample:36', 'speedscope:32', 'signalk-panel:32'];
const SEED = 1;

type Fate = 'caught' | 'missed' | 'silent';

interface Subject {
  readonly workspace: Workspace;
  readonly scenario: Scenario;
  readonly file: string;
  readonly text: string;
  readonly faults: readonly Fault[];
  readonly testimony: Testimony;
  /** Channels in which the witness disagrees with itself on the unchanged app. */
  readonly noisy: readonly string[];
}

/** Takes the file that ran the most functions, and the kinds of fault in turn. */
async function prepare(app: string, count: number): Promise<Subject> {
  const workspace = await unminifiedWorkspace(app);
  const { verdict, parityRunId } = await runGate(workspace);
  if (verdict !== 'green') throw new Error(`${app} is ${verdict} before any fault is planted.`);
  const files = (await loadReport(workspace, parityRunId))?.coverage?.files ?? [];
  const file = files.toSorted((a, b) => b.ranFunctions - a.ranFunctions)[0]?.file ?? '';
  const text = await readText(workspacePath(workspace, file));
  const scenario = (await loadScenarios(workspace))[0] as Scenario;
  return withCandidateSite(workspace, {}, async (site) => {
    const executed = await executedOffsets(site, scenario, text.length);
    const all = shuffled(
      listFaults(parse(file, text), (offset) => executed[offset] === 1),
      seededRandom(SEED),
    );
    const byKind = FAULT_KINDS.map((kind) => all.filter((fault) => fault.kind === kind));
    const faults = Array.from(
      { length: count },
      (_, index) => byKind[index % byKind.length]?.pop() ?? [],
    ).flat();
    const testimony = await witness(site, scenario);
    const noisy = differingChannels(testimony, await witness(site, scenario));
    return { workspace, scenario, file, text, faults, testimony, noisy };
  });
}

function tryFault(subject: Subject, fault: Fault): Promise<[Fate, string]> {
  const edits = new Map([[subject.file, applyTextEdits(subject.text, [fault])]]);
  return withStagedCandidate(subject.workspace, edits, async (staged) => {
    const { verdict, reason = '' } = await runGate(staged, { stopEarly: true });
    if (verdict === 'red') return ['caught', shorten(reason, 110)];
    const testimony = await withCandidateSite(staged, {}, (site) =>
      witness(site, subject.scenario),
    );
    const channels = differingChannels(subject.testimony, testimony).filter(
      (channel) => !subject.noisy.includes(channel),
    );
    return [channels.length > 0 ? 'missed' : 'silent', channels.join(', ')];
  });
}

function rowOf(name: string, fates: readonly Fate[]): string[] {
  const [caught = 0, missed = 0, silent = 0] = ['caught', 'missed', 'silent'].map(
    (wanted) => fates.filter((fate) => fate === wanted).length,
  );
  const share = (whole: number): string => `${Math.round((caught / whole) * 100)}%`;
  return [
    name,
    ...[fates.length, caught, missed, silent].map(String),
    share(caught + missed),
    share(fates.length),
  ];
}

export function run(args: string[]): Promise<void> {
  return shareBrowser({}, async () => {
    const byApp = new Map<string, Fate[]>();
    for (const [app = '', count] of (args.length > 0 ? args : DEFAULT_PLAN).map((item) =>
      item.split(':'),
    )) {
      const subject = await prepare(app, Number(count ?? 32));
      if (subject.noisy.length > 0)
        console.log(`${app}: the witness is unstable in ${subject.noisy.join(', ')}`);
      const lines = lineIndexOf(subject.text);
      const fates: Fate[] = [];
      for (const fault of subject.faults) {
        const [fate, detail] = await tryFault(subject, fault);
        const original = shorten(
          subject.text.slice(fault.start, fault.end).replace(/\s+/g, ' '),
          50,
        );
        console.log(
          `${fate} ${app}:${lines.positionAt(fault.start).line} ${fault.kind} \`${original}\` ${detail}`,
        );
        fates.push(fate);
      }
      byApp.set(app, fates);
    }
    const head = [
      'App',
      'Planted',
      'Caught',
      'Missed',
      'No output changed',
      'Of observable',
      'Raw',
    ];
    const rows = [...byApp].map(([app, fates]) => rowOf(app, fates));
    console.log(formatTable([head, ...rows, rowOf('all', [...byApp.values()].flat())]));
  });
}
