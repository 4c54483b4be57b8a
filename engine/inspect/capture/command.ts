import path from 'node:path';
import { appendEntry, newRunId } from '../../workspace/ledger/append.ts';
import { withBrowser } from '../../browser/page/browser.ts';
import { describeProblem, problemsOf } from '../../protocol/gl-frame.ts';
import type { Job } from '../../protocol/operation.ts';
import type { CaptureInput } from '../../protocol/operations/spector.ts';
import type { CaptureResult, SpectorCaptureArtifacts } from '../../protocol/spector.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { isInside } from '../../support/paths.ts';
import { shorten } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { currentPhase } from '../../workspace/ledger-access.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { SAMPLES_FILE } from './archive/documents.ts';
import { runIdOf } from './archive/paths.ts';
import { CAPTURE_SUBKIND, archiveRun, judge } from './archive/write.ts';
import { withAttestation } from './attestation/attest.ts';
import { signingKeyFile } from './attestation/key.ts';
import { captureScenario, findRoute, withSite } from './from-scenario.ts';
import { captureUrl } from './from-url.ts';
import { type CaptureOptions, resolveOptions } from './options.ts';
import { sourceLocator } from './source-places.ts';

function refuse(message: string): never {
  throw new DrydockError('bad-input', message);
}

function optionsOf(input: CaptureInput, { root }: Workspace): CaptureOptions {
  const { url, donor, scenario, executablePath, browserWsEndpoint } = input;
  if (url && (donor || scenario)) {
    refuse(
      '--url loads a page as it is, so it cannot go with --donor or --scenario. Give one or the other.',
    );
  }
  if (url && !/^(https?|file|data):$/.test(URL.parse(url)?.protocol ?? '')) {
    refuse(
      `--url ${url} is not a page’s address. Give a whole one, such as http://127.0.0.1:4173/.`,
    );
  }
  if (executablePath && browserWsEndpoint) {
    refuse('Give either --executable-path or --browser-ws-endpoint, not both.');
  }
  const options = resolveOptions({
    ...input,
    captureBuffers: input.captureBuffers ?? process.env.USHMAN_BUFFER_CAPTURE === '1',
    captureShaders: input.shaders,
    capturePictures: input.pictures,
    attestationLogPath: input.attestationLog,
  });
  if (options.consent && isInside(root, signingKeyFile())) {
    refuse(
      `The signing key ${signingKeyFile()} would be inside the workspace. Set DRYDOCK_HOME to a folder outside it.`,
    );
  }
  return options;
}

/** What was loaded, without the parts of a URL that can hold a secret or a whole page. */
function sourceOf({ url, donor }: CaptureInput): string {
  if (!url) return donor ? 'donor' : 'candidate';
  const { protocol, host, pathname } = new URL(url);
  return protocol === 'data:' ? 'a data URL' : `${protocol}//${host}${pathname}`;
}

function argsOf(input: CaptureInput, options: CaptureOptions): string[] {
  return [
    'spector',
    'capture',
    `--state=${input.state}`,
    input.url && `--url=${sourceOf(input)}`,
    input.donor && '--donor',
    input.scenario && `--scenario=${input.scenario}`,
    input.pictures && '--pictures',
    !input.shaders && '--no-shaders',
    options.captureBuffers && '--capture-buffers',
    input.bundleHash && `--bundle-hash=${input.bundleHash}`,
  ].filter((arg) => typeof arg === 'string');
}

async function planCapture(
  workspace: Workspace,
  input: CaptureInput,
  options: CaptureOptions,
  job: Job,
): Promise<() => Promise<SpectorCaptureArtifacts>> {
  const { state, url, donor, timeoutMs } = input;
  const request = { state, options, source: sourceOf(input) };
  if (url) {
    return () =>
      withAttestation(state, options, (attestation) =>
        withBrowser(input, (browser) =>
          captureUrl(browser, { ...input, url }, { ...request, attestation }, job),
        ),
      );
  }
  const route = await findRoute(workspace, state, input.scenario);
  const steps = { ...job, stepTimeoutMs: timeoutMs };
  return () =>
    withSite(workspace, donor, job, (site) =>
      withAttestation(state, options, (attestation) =>
        withBrowser(input, (browser) =>
          captureScenario(
            browser,
            site,
            route,
            { ...request, attestation, locate: sourceLocator(workspace, site, donor) },
            steps,
          ),
        ),
      ),
    );
}

function remarksOf({ capture, bufferSamples }: SpectorCaptureArtifacts): string[] {
  const { gaps = [], notes = [], truncation } = capture;
  const limits = [
    ...(truncation?.reasonDetails ?? []),
    ...(bufferSamples?.truncation.reasonDetails ?? []),
  ];
  return [...new Set([...problemsOf(capture).map(describeProblem), ...gaps, ...limits, ...notes])];
}

/** The whole of `drydock spector capture`. Bad input is refused before anything is written. */
export async function captureWorkspace(input: CaptureInput, job: Job = {}): Promise<CaptureResult> {
  const workspace = await openWorkspace(input.workspace);
  const { root } = workspace;
  const { state } = input;
  const options = optionsOf(input, workspace);
  const capture = await planCapture(workspace, input, options, job);

  const runId = runIdOf(newRunId(), state);
  const phase = await currentPhase(workspace);
  const record = async (summary: string, exitCode?: number): Promise<string> => {
    const invocation = { cwd: process.cwd(), args: argsOf(input, options), exitCode };
    const draft = { subkind: CAPTURE_SUBKIND, phase, runId, summary, ...invocation };
    return (await appendEntry(root, { kind: 'tool-invocation', ...draft })).id;
  };

  const started = await record(`Started a capture of “${state}”`);
  try {
    const artifacts = await capture();
    job.signal?.throwIfAborted();
    const write = {
      artifacts,
      workspaceRoot: root,
      state,
      runId,
      phase,
      toolInvocation: false,
    } as const;
    const written = await archiveRun(write, [started]);
    await record(`Finished a capture of “${state}”`, 0);
    const bufferSamplesPath = artifacts.bufferSamples && path.join(written.runDir, SAMPLES_FILE);
    return { ...written, bufferSamplesPath, ...judge(artifacts), remarks: remarksOf(artifacts) };
  } catch (error) {
    const cause = messageOf(error).replaceAll(input.url ?? '\0', sourceOf(input));
    const [outcome, exitCode] = job.signal?.aborted
      ? ['was cancelled', 130]
      : [`failed: ${shorten(cause, 200)}`, 2];
    await record(`The capture of “${state}” ${outcome}`, exitCode).catch(() => undefined);
    throw error;
  }
}
