import fs from 'node:fs/promises';
import path from 'node:path';
import { listFiles, readText, removeTree, writeAtomic } from '../../engine/support/files.ts';
import { APP_FILES } from './app.ts';
import { type Place, requireCommand } from './command.ts';

export const VENDOR = '--vendor=tackle --vendor-root=tackle';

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

/** Fills the folder with a workspace and all that the writers need. Returns the id of its plan. */
export async function makeTemplate(place: Place): Promise<string> {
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
  ]) {
    await requireCommand(place, line);
  }
  await answerBriefs(place);
  await requireCommand(place, 'pack-return edited --out=return.zip');
  await requireCommand(place, 'merge workspace return.zip');
  // With no play to carry over, each gate starts the browser that a fault may strike.
  await removeTree(path.join(folder, 'workspace', '.lab', 'cache', 'last-play.json'));
  const [planId = ''] = await fs.readdir(path.join(folder, 'workspace', '.lab', 'merge', 'plans'));
  return path.parse(planId).name;
}
