import fs from 'node:fs/promises';
import path from 'node:path';
import { listFiles, readText, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { sha256OfFile } from '../../engine/support/hash.ts';
import { RESPONSES_VERSION } from '../../engine/workspace/schemas.ts';
import { LAYOUT } from '../../engine/workspace/layout.ts';
import { ANSWER, APP_FILES, ORIGIN } from './app.ts';
import { type Place, requireCommand } from './command.ts';
import { VENDOR } from './writers.ts';

async function findOne(folder: string, name: RegExp): Promise<string> {
  const file = (await listFiles(folder)).find((listed) => name.test(listed));
  if (!file) throw new Error(`${folder} holds no ${name}.`);
  return path.join(folder, file);
}

/** An edited pack, and a thread with a reply in it. */
async function answerBriefs({ folder }: Place): Promise<void> {
  const packed = await findOne(path.join(folder, 'packs'), /HANDOFF\.json$/);
  await fs.cp(path.dirname(packed), path.join(folder, 'edited'), { recursive: true });
  const sources = path.join(folder, 'edited', 'candidate', 'src');
  const script = await readText(path.join(sources, 'app.js'));
  await writeAtomic(path.join(sources, 'app.js'), script.replace('e<t?e:t', 'e < t ? e : t'));
  await writeAtomic(path.join(sources, 'styles', 'added.css'), 'p {}\n');

  const handoff = await findOne(path.join(folder, 'prompts'), /HANDOFF\.json$/);
  await fs.cp(path.dirname(handoff), path.join(folder, 'thread'), { recursive: true });
  const { packedBriefs } = JSON.parse(await readText(handoff)) as {
    packedBriefs: { id: string }[];
  };
  const answers = packedBriefs.map(({ id }) => ({ briefId: id, renames: { e: 'first' } }));
  await writeAtomic(path.join(folder, 'thread', 'response.md'), JSON.stringify(answers));
}

/** `changed` has a function that differs from the donor's, and that no check has seen. */
async function makeChanged({ folder }: Place): Promise<void> {
  await fs.cp(path.join(folder, 'workspace'), path.join(folder, 'changed'), { recursive: true });
  const file = path.join(folder, 'changed', 'src', 'app.js');
  await writeAtomic(file, (await readText(file)).replace('e<t?e:t', 'Math.min(e,t)'));
}

/** `older` is laid out by hand, as a user of the older tools has it. */
async function makeOlder({ folder }: Place): Promise<void> {
  const root = path.join(folder, 'older');
  await fs.cp(path.join(folder, 'app'), path.join(root, LAYOUT.donor), { recursive: true });
  await fs.cp(path.join(folder, 'app'), path.join(root, 'src'), { recursive: true });
  await writeAtomic(path.join(root, LAYOUT.lab), '{ "schemaVersion": "ushman-lab/v4.0" }');
}

/** `recorded` has a server's answer in its donor and its project, as the first release left it. */
async function makeRecorded(place: Place): Promise<void> {
  const site = path.join(place.folder, 'site');
  const root = path.join(place.folder, 'recorded');
  const answer = { method: 'GET', url: `${ORIGIN}/api/me`, status: 200, file: 'api/me' };
  const responses = [{ ...answer, contentType: 'application/json' }];
  await fs.cp(path.join(place.folder, 'app'), site, { recursive: true });
  await writeAtomic(path.join(site, answer.file), ANSWER);
  await writeAtomic(
    path.join(site, '_responses', 'index.json'),
    JSON.stringify({ schemaVersion: RESPONSES_VERSION, responses }),
  );
  await requireCommand(place, 'init site recorded');
  await removeTree(site);
  await writeAtomic(path.join(root, 'public', answer.file), ANSWER);
  const lab = JSON.parse(await readText(path.join(root, LAYOUT.lab))) as object;
  const source = { kind: 'har', origin: ORIGIN };
  await writeAtomic(path.join(root, LAYOUT.lab), JSON.stringify({ ...lab, source }));
}

/** Fills the folder with all that the writers need. Returns what fills the blanks in their lines. */
export async function makeTemplate(place: Place): Promise<Record<string, string>> {
  const { folder } = place;
  for (const [file, content] of Object.entries(APP_FILES)) {
    await writeAtomic(path.join(folder, file), content);
  }
  for (const line of [
    'restore app workspace --skip=explore,sources,map-names,unminify,vendors,split,syntax,names,characterize,hand-over',
    'recover workspace',
    'briefs round workspace',
    `briefs pack workspace --out=packs`,
    `briefs prompts workspace --out=prompts`,
    `vendor map deterministic workspace ${VENDOR} --out=votes/one.json`,
    'compat scan app --out=findings.json',
    'compat lock --findings=findings.json --out=lock.json',
  ]) {
    await requireCommand(place, line);
  }
  await answerBriefs(place);
  await requireCommand(place, 'pack-return edited --out=return.zip');
  await requireCommand(place, 'merge workspace return.zip');
  await makeChanged(place);
  await makeOlder(place);
  await makeRecorded(place);
  const [planId = ''] = await fs.readdir(path.join(folder, 'workspace', '.lab', 'merge', 'plans'));
  const hash = await sha256OfFile(path.join(folder, 'workspace', 'src', 'app.js'));
  return { PLAN: path.parse(planId).name, HASH: hash };
}
