import fs from 'node:fs/promises';
import path from 'node:path';
import type { BriefResponse, SplitResponse } from '../../protocol/cleanup.ts';
import { DrydockError } from '../../support/errors.ts';
import {
  readText,
  readUnicodeText,
  removeTree,
  statIfExists,
  unlessMissing,
  writeAtomic,
} from '../../support/files.ts';
import { formatJson, readJsonIfExists, writeJson } from '../../support/json.ts';
import { portableName } from '../../support/paths.ts';
import { writeZip } from '../../support/zip.ts';
import { readCodeAnswers, requireWhole } from './code-answers.ts';
import {
  CANDIDATE_PREFIX,
  HANDOFF_FILE,
  type Handoff,
  PROGRESS_FILE,
  PROGRESS_VERSION,
  handoffSchema,
} from './handoff.ts';
import { parseReply, withoutThoughts } from './responses.ts';

const MAX_REPLY_BYTES = 5_000_000;
const REPLY_NAME = /(response|reply|answer)[^/]*\.(md|txt|json)$/i;

export interface SplitOptions {
  readonly threadDir: string;
  /** The saved reply. The default is every `response*.md`, `.txt` or `.json` in the folder. */
  readonly responsePath?: string;
}

async function readReplies({ threadDir, responsePath }: SplitOptions): Promise<string> {
  const names = (await unlessMissing(fs.readdir(threadDir))) ?? [];
  const saved = names
    .filter((name) => REPLY_NAME.test(name))
    .sort((a, b) => path.parse(a).name.localeCompare(path.parse(b).name, 'en', { numeric: true }));
  const files = responsePath ? [responsePath] : saved.map((name) => path.join(threadDir, name));
  if (files.length === 0) {
    const expected = path.join(threadDir, 'response.md');
    throw new DrydockError('missing-file', `${expected} does not exist. Save the reply there.`);
  }
  const replies: string[] = [];
  for (const file of files) {
    if (((await statIfExists(file))?.size ?? 0) > MAX_REPLY_BYTES) {
      throw new DrydockError('too-large', `${file} is over 5 MB. Save only the model's reply.`);
    }
    replies.push(await readUnicodeText(file));
  }
  return replies.join('\n\n');
}

function rowOf({ briefId, summary, renames, edits, code }: BriefResponse): object {
  return { briefId, summary, anchored: { renames, edits, code } };
}

interface Answers {
  readonly parsed: BriefResponse[];
  readonly files: Map<string, string>;
  readonly warnings: string[];
}

/** The answers in JSON, and then the code that stands for the briefs that have none. */
function readAnswers(reply: string, prompt: string, handoff: Handoff | undefined): Answers {
  const briefs = handoff?.packedBriefs ?? [];
  const { parsed, warnings } = parseReply(reply, handoff && briefs.map(({ id }) => id));
  for (const { briefId, edits, code } of parsed) {
    const { file = briefId, tokens } = briefs.find(({ id }) => id === briefId) ?? {};
    if (code !== undefined) requireWhole({ file, code, size: tokens }, prompt);
    for (const { replace } of edits) requireWhole({ file, code: replace }, prompt);
  }
  const thread = { briefs, prompt, answered: new Set(parsed.map(({ briefId }) => briefId)) };
  const answers = readCodeAnswers(withoutThoughts(reply), thread, warnings);
  const files = new Map(
    answers.flatMap(({ file, brief, code }) => (brief ? [] : [[file, `${code}\n`]])),
  );
  for (const { id: briefId, file } of briefs) {
    const code = answers.find(({ brief }) => brief?.id === briefId)?.code;
    if (files.has(file)) parsed.push({ briefId, renames: [], edits: [] });
    else if (code !== undefined) parsed.push({ briefId, renames: [], edits: [], code });
  }
  return { parsed, files, warnings };
}

/** Splits a chat model's reply into one file for each brief, and makes a return of them. */
export async function splitMultiBriefResponse(options: SplitOptions): Promise<SplitResponse> {
  const threadDir = path.resolve(options.threadDir);
  const reply = await readReplies({ ...options, threadDir });
  const handoff = await readJsonIfExists(path.join(threadDir, HANDOFF_FILE), handoffSchema);
  const prompt = (await unlessMissing(readText(path.join(threadDir, 'prompt.md')))) ?? '';
  const { parsed, files, warnings } = readAnswers(reply, prompt, handoff);
  const unanswered = (handoff?.packedBriefs ?? []).filter(
    ({ id }) => !parsed.some(({ briefId }) => briefId === id),
  );
  const lacking = [...new Set(unanswered.map(({ file }) => file))];
  if (lacking.length > 0) warnings.push(`Briefs in ${lacking.join(', ')} have no whole answer.`);
  if (parsed.length === 0 && files.size === 0) {
    const advice = 'Ask the model again for the JSON that prompt.md describes.';
    const message = [`The reply in ${threadDir} answers no brief.`, ...warnings, advice].join(' ');
    throw new DrydockError('no-answers', message);
  }
  const folder = path.join(threadDir, 'split');
  await removeTree(folder);
  for (const response of parsed) {
    await writeJson(path.join(folder, portableName(`${response.briefId}.json`)), response);
  }
  for (const [file, code] of files) await writeAtomic(path.join(folder, file), code);
  const missing = unanswered.map(({ id }) => id);
  const result = { parsed, threadDir, files: [...files.keys()], missing, warnings };
  if (!handoff) return result;
  const returnPath = path.join(threadDir, `${path.basename(threadDir)}-return.zip`);
  await writeZip(returnPath, [
    [HANDOFF_FILE, formatJson(handoff)],
    [PROGRESS_FILE, formatJson({ schemaVersion: PROGRESS_VERSION, applied: parsed.map(rowOf) })],
    ...[...files].map(([file, code]) => [CANDIDATE_PREFIX + file, code] as const),
  ]);
  return { ...result, returnPath };
}
