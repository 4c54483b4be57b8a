import type { Binding } from '../../code/bindings.ts';
import { loadEffectiveAllowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { listSourceFiles } from '../../inspect/progress/sources.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import {
  type Disclosure,
  type ModelNamingResult,
  NAMING_BUDGET,
} from '../../protocol/operations/agents.ts';
import { DrydockError } from '../../support/errors.ts';
import { type Project, loadProject } from '../../transform/codemod/project/load.ts';
import { listAuthoredFiles } from '../../transform/rebuild/authored.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { asAgent } from '../../workspace/ledger/agent.ts';
import { appendEntry, newRunId } from '../../workspace/ledger/append.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { Prover } from '../restore/prover.ts';
import type { StepResult, Transform } from '../restore/step.ts';
import { applyNames } from '../restore/steps/names.ts';
import { listFilesUnder } from '../source/files.ts';
import { Asker, estimateTokens } from './asker.ts';
import { askForNames, planSuggestions } from './bindings.ts';
import { describeDisclosure } from './disclosure.ts';
import { type Endpoint, endpointOf } from './endpoint.ts';
import { nameFiles, wantsFileName } from './files.ts';
import { type Piece, batchesOf } from './pieces.ts';
import { BYTES_PER_FILE, TOKENS_PER_NAME, questionOnBindings } from './questions.ts';

export interface ModelNamingOptions extends BrowserChoice, Job {
  readonly workspaceRoot: string;
  /** `<provider>/<model>` */
  readonly model: string;
  readonly baseUrl?: string;
  /** Consent to send the code. Without it, the result only says how much would go where. */
  readonly yes?: boolean;
  /** Only this folder or file. */
  readonly under?: string;
  /** The most tokens that this run may use. */
  readonly budget?: number;
  readonly requestsPerMinute?: number;
}

interface Work {
  readonly project: Project;
  readonly batches: readonly Piece[][];
  readonly asker: Asker;
  readonly disclosure: Disclosure;
  isMangled(name: string): boolean;
}

/** Has a model propose names and comments for the app's own code, and keeps those that match. */
export async function nameWithModel(options: ModelNamingOptions): Promise<ModelNamingResult> {
  const endpoint = endpointOf(options.model, options.baseUrl);
  const workspace = await openWorkspace(options.workspaceRoot);
  if (!options.yes) {
    const { disclosure } = await planWork(workspace, endpoint, options);
    return { outcome: 'planned', disclosure, changes: [], leftOut: [] };
  }
  if (endpoint.lacksKey) {
    const message = `${options.model} needs a key. Set ${endpoint.keyVariable}, and run it again.`;
    throw new DrydockError('missing-key', message);
  }
  return withWorkspaceLock(workspace, () =>
    asAgent(options.model, () => askAndApply(workspace, endpoint, options)),
  );
}

/** As in a restore, TypeScript and what came from a source map keep their authors' names. */
async function listOwnFiles(workspace: Workspace, under?: string): Promise<string[]> {
  const chosen = new Set(await listFilesUnder(workspace, under));
  if (under !== undefined && chosen.size === 0) {
    const message = `There is no file under ${under}. Give a path such as src/ui.`;
    throw new DrydockError('missing-file', message);
  }
  const authored = await listAuthoredFiles(workspace);
  const { own } = await listSourceFiles(workspace);
  return own.filter(
    (file) => chosen.has(file) && !authored.has(file) && !/\.[cm]?tsx?$/i.test(file),
  );
}

async function planWork(
  workspace: Workspace,
  endpoint: Endpoint,
  options: ModelNamingOptions,
): Promise<Work> {
  const { budget = NAMING_BUDGET } = options;
  const allowlist = await loadEffectiveAllowlist({ workspaceRoot: workspace.root });
  const isMangled = (name: string): boolean => isMangledName(name, allowlist);
  const own = await listOwnFiles(workspace, options.under);
  const project = await loadProject(workspace, { signal: options.signal });
  const files = own.filter((file) => project.files.has(file));
  const batches = batchesOf(project, files, ({ name }: Binding) => isMangled(name));
  const asker = new Asker(workspace, endpoint, { ...options, budget });

  const unsent: Piece[] = [];
  const size = { bytes: 0, requests: 0, estimatedTokens: 0 };
  for (const batch of batches) {
    const question = questionOnBindings(batch);
    if (await asker.saved(question)) continue;
    unsent.push(...batch);
    size.requests++;
    size.bytes += Buffer.byteLength(question.prompt);
    size.estimatedTokens += estimateTokens(question.instructions + question.prompt);
  }
  const bindings = unsent.reduce((sum, { wanted }) => sum + wanted.length, 0);
  const filesToName = files.filter(wantsFileName);
  size.estimatedTokens += bindings * TOKENS_PER_NAME;
  for (const file of filesToName) {
    const text = project.files.get(file)?.source.text ?? '';
    size.estimatedTokens += estimateTokens(text.slice(0, BYTES_PER_FILE)) + TOKENS_PER_NAME;
  }
  const disclosure: Disclosure = {
    model: endpoint.model,
    endpoint: endpoint.url,
    isLoopback: endpoint.isLoopback,
    missingKey: endpoint.lacksKey ? endpoint.keyVariable : undefined,
    files: [...new Set(unsent.map(({ source }) => source.file))].sort(),
    bindings,
    ...size,
    savedAnswers: batches.length - size.requests,
    filesToName,
    bytesPerFile: BYTES_PER_FILE,
    budget,
  };
  return { project, batches, asker, disclosure, isMangled };
}

async function askAndApply(
  workspace: Workspace,
  endpoint: Endpoint,
  options: ModelNamingOptions,
): Promise<ModelNamingResult> {
  const work = await planWork(workspace, endpoint, options);
  const { project, batches, asker, disclosure, isMangled } = work;
  const unchanged = { outcome: 'unchanged', disclosure, usage: asker.usage } as const;
  if (batches.length + disclosure.filesToName.length === 0)
    return { ...unchanged, changes: [], leftOut: [] };

  const { executablePath, browserWsEndpoint, signal, onProgress } = options;
  const stepOptions = { executablePath, browserWsEndpoint, signal, onProgress };
  const prover = await Prover.start(workspace, stepOptions);
  if (prover.gate.verdict === 'red') {
    const message = `Nothing was sent, because the gate is red already. Mend that first.\n${prover.gate.reason}`;
    throw new DrydockError('gate-red', message);
  }

  const stamp = { phase: 'cleanup', runId: newRunId() } as const;
  const body = describeDisclosure(disclosure);
  onProgress?.({ step: 'send', message: body });
  const summary = `Sending code to ${endpoint.url}`;
  await appendEntry(workspace.root, { ...stamp, kind: 'tool-invocation', summary, body });
  const suggestions = await askForNames(batches, asker, isMangled, options);

  const run = (transform: Transform['run']): Promise<StepResult> =>
    prover
      .guard({ name: 'model-names', phase: stamp.phase, run: transform })
      .run({ name: 'model-names', workspace, options: stepOptions, stamp });
  const applyAll = async (): Promise<StepResult[]> => [
    await run((input) =>
      applyNames(input, {
        plan: (_workspace, naming) => planSuggestions(project, suggestions, isMangled, naming),
        from: endpoint.model,
        reformat: false,
      }),
    ),
    await run((input) => nameFiles(input, disclosure.filesToName, asker)),
  ];
  const isKept = ({ outcome }: StepResult): boolean => outcome === 'kept';
  let results = await applyAll();
  if (results.some(isKept) && (await prover.takeBackIfPageObjects()).length > 0)
    results = await applyAll();

  const changes = results.filter(isKept).map((result) => result.summary ?? '');
  const leftOut = results.flatMap((result) => result.leftOut ?? []);
  if (changes.length === 0) return { ...unchanged, changes, leftOut };
  const gate = await prover.proveIfChanged();
  return { ...unchanged, outcome: 'kept', changes, leftOut, verdict: gate.verdict, gate };
}
