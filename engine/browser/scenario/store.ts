import { type Scenario, scenarioSchema } from '../../protocol/scenario.ts';
import type { SearchSummary } from '../../protocol/search.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, listFiles, writeAtomic } from '../../support/files.ts';
import { hexOf, sha256OfJson } from '../../support/hash.ts';
import { readJsonIfExists, readUnicodeJson } from '../../support/json.ts';
import { portableName } from '../../support/paths.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';

export const FIRST_STATE = 'opened';

/** Reports give this name to the steps that a search has found. No file can have it. */
export const FOUND_NAME = 'search: found';
export const FOUND_FOLDER = '.lab/parity/found';

/** What runs when a workspace has no scenario. */
export const FIRST_SCREEN: Scenario = {
  name: 'first-screen',
  ...scenarioSchema.parse({ steps: [{ do: 'open' }, { do: 'state', name: FIRST_STATE }] }),
};

export function scenarioFile(name: string): string {
  if (name !== portableName(name) || name.startsWith('.')) {
    throw new DrydockError(
      'bad-input',
      `“${name}” cannot name a scenario. Use a plain file name, such as checkout-flow.`,
    );
  }
  return `${LAYOUT.scenarios}/${name}.json`;
}

export async function readScenario(location: string, name: string): Promise<Scenario> {
  const advice = 'See docs/explore.md for the steps that a scenario can have.';
  return completed(
    { ...(await readUnicodeJson(location, scenarioSchema, advice)), name },
    location,
  );
}

/** The workspace's scenarios, or only those in `names`. Each opens first and ends on a state. */
export async function loadScenarios(
  workspace: Workspace,
  names?: readonly string[],
): Promise<Scenario[]> {
  const folder = workspacePath(workspace, LAYOUT.scenarios);
  const files = await listFiles(folder, { skip: (_file, entry) => entry.name.startsWith('.') });
  const scenarios: Scenario[] = [];
  for (const file of files.filter((name) => /\.json$/i.test(name))) {
    const location = workspacePath(workspace, LAYOUT.scenarios, file);
    scenarios.push(await readScenario(location, file.slice(0, -'.json'.length)));
  }
  const all = scenarios.length > 0 ? scenarios : [FIRST_SCREEN];
  return names?.length ? names.map((name) => pick(all, name, folder)) : all;
}

function pick(scenarios: Scenario[], name: string, folder: string): Scenario {
  const found = [...scenarios, FIRST_SCREEN].find((scenario) => scenario.name === name);
  if (found) return found;
  const known = scenarios.map((scenario) => scenario.name).join(', ');
  throw new DrydockError(
    'bad-input',
    `${folder} has no scenario “${name}”. Choose from: ${known}.`,
  );
}

function completed(scenario: Scenario, location: string): Scenario {
  const steps = [...scenario.steps];
  if (steps[0]?.do !== 'open') steps.unshift({ do: 'open' });
  if (steps.at(-1)?.do !== 'state') steps.push({ do: 'state', name: 'the end' });
  const names = steps.flatMap((step) => (step.do === 'state' ? [step.name] : []));
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated) {
    throw new DrydockError(
      'bad-shape',
      `${location} has two states named “${repeated}”. Rename one.`,
    );
  }
  return { ...scenario, steps };
}

/** One step to a line, which is how people edit it. */
function formatScenario({ name: _name, steps, ...settings }: Scenario): string {
  const lines = [
    ...Object.entries(settings).map(([key, value]) => `  "${key}": ${JSON.stringify(value)},`),
    '  "steps": [',
    steps.map((step) => `    ${JSON.stringify(step)}`).join(',\n'),
    '  ]',
  ];
  return `{\n${lines.join('\n')}\n}\n`;
}

/** Returns the workspace-relative file. */
export async function saveScenario(workspace: Workspace, scenario: Scenario): Promise<string> {
  const file = scenarioFile(scenario.name);
  await writeAtomic(workspacePath(workspace, file), formatScenario(scenario));
  return file;
}

/** It lies with the reports, because a change that is only on trial must leave no scenario behind. */
export async function saveFoundScenario(workspace: Workspace, scenario: Scenario): Promise<string> {
  const file = `${FOUND_FOLDER}/found-${hexOf(fingerprintOfScenario(scenario)).slice(0, 8)}.json`;
  await writeAtomic(workspacePath(workspace, file), formatScenario(scenario));
  return file;
}

/** Stored with a generated scenario, to tell later whether someone has edited it. */
export function fingerprintOfScenario({ steps, masks, tolerance }: Omit<Scenario, 'name'>): string {
  return sha256OfJson([steps, masks, tolerance]);
}

/** Refuses to overwrite a scenario, unless it was generated and is still as it was then. */
export async function requireReplaceable(workspace: Workspace, name: string): Promise<void> {
  const location = workspacePath(workspace, scenarioFile(name));
  const existing = await readJsonIfExists(location, scenarioSchema);
  if (!existing || existing.generatedAs === fingerprintOfScenario(existing)) return;
  throw new DrydockError(
    'exists',
    `${location} exists, and holds someone's work. Choose another name, or delete that file.`,
  );
}

/** The steps with which a search made the gate red, if it did and they are still kept. */
export async function scenariosOfSearch(
  workspace: Workspace,
  search?: SearchSummary,
): Promise<Scenario[]> {
  const found = search?.found;
  const location = found && !found.mayBeAccepted && workspacePath(workspace, found.file);
  return location && (await exists(location)) ? [await readScenario(location, FOUND_NAME)] : [];
}
