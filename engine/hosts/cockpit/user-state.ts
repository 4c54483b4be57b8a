import os from 'node:os';
import path from 'node:path';
import { z } from 'zod';
import type { CockpitSettings, KnownWorkspace } from '../../protocol/operations/cockpit.ts';
import { withLock } from '../../support/file-lock.ts';
import { userDataFolder } from '../../support/installation.ts';
import { readJsonIfExists, writeJson } from '../../support/json.ts';

/** `cockpit.json` in the user's data folder. */
const stateSchema = z.looseObject({
  schemaVersion: z.literal('drydock-cockpit/v1').default('drydock-cockpit/v1'),
  editor: z.string().default(''),
  workspacesFolder: z.string().default(''),
  workspaces: z
    .array(z.looseObject({ root: z.string(), openedAt: z.string().optional() }))
    .default([]),
});

type State = z.infer<typeof stateSchema>;

function stateFile(): string {
  return path.join(userDataFolder(), 'cockpit.json');
}

async function readState(): Promise<State> {
  const advice = 'Correct it, or delete it to start with an empty board.';
  return (await readJsonIfExists(stateFile(), stateSchema, advice)) ?? stateSchema.parse({});
}

function updateState(change: (state: State) => Partial<State>): Promise<State> {
  return withLock(`${stateFile()}.lock`, {}, async () => {
    const before = await readState();
    const after = { ...before, ...change(before) };
    await writeJson(stateFile(), after);
    return after;
  });
}

/** Makes a typed path absolute. No shell has seen it, so `~` is still there. */
export function resolveTypedPath(typed: string): string {
  const isInHome = typed === '~' || typed.startsWith('~/') || typed.startsWith('~\\');
  return isInHome ? path.join(os.homedir(), typed.slice(1)) : path.resolve(typed);
}

function settingsOf({ editor, workspacesFolder }: State): CockpitSettings {
  return { editor, workspacesFolder: resolveTypedPath(workspacesFolder || '~/Drydock') };
}

export async function readSettings(): Promise<CockpitSettings> {
  return settingsOf(await readState());
}

export async function saveSettings(settings: Partial<CockpitSettings>): Promise<CockpitSettings> {
  return settingsOf(await updateState(() => settings));
}

export async function listKnownWorkspaces(): Promise<KnownWorkspace[]> {
  return (await readState()).workspaces;
}

export async function rememberWorkspace(folder: string): Promise<KnownWorkspace[]> {
  const root = path.resolve(folder);
  const state = await updateState(({ workspaces }) => ({
    workspaces: [
      {
        ...workspaces.find((known) => known.root === root),
        root,
        openedAt: new Date().toISOString(),
      },
      ...workspaces.filter((known) => known.root !== root),
    ],
  }));
  return state.workspaces;
}

export async function addWorkspaces(roots: readonly string[]): Promise<void> {
  await updateState(({ workspaces }) => {
    const known = new Set(workspaces.map(({ root }) => root));
    const added = roots.filter((root) => !known.has(root)).map((root) => ({ root }));
    return { workspaces: [...workspaces, ...added] };
  });
}

export async function forgetWorkspace(folder: string): Promise<KnownWorkspace[]> {
  const state = await updateState(({ workspaces }) => ({
    workspaces: workspaces.filter(({ root }) => root !== path.resolve(folder)),
  }));
  return state.workspaces;
}
