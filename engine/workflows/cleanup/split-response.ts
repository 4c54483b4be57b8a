import fs from 'node:fs/promises';
import path from 'node:path';
import type { BriefResponse, SplitResponse } from '../../protocol/cleanup.ts';
import { DrydockError } from '../../support/errors.ts';
import { readUnicodeText, removeTree, statIfExists, unlessMissing } from '../../support/files.ts';
import { formatJson, readJsonIfExists, writeJson } from '../../support/json.ts';
import { portableName } from '../../support/paths.ts';
import { writeZip } from '../../support/zip.ts';
import { HANDOFF_FILE, PROGRESS_FILE, PROGRESS_VERSION, handoffSchema } from './handoff.ts';
import { parseReply } from './responses.ts';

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

function rowOf({ briefId, summary, renames, edits }: BriefResponse): object {
  return { briefId, summary, anchored: { renames, edits } };
}

/** Splits a chat model's reply into one file for each brief, and makes a return of them. */
export async function splitMultiBriefResponse(options: SplitOptions): Promise<SplitResponse> {
  const threadDir = path.resolve(options.threadDir);
  const reply = await readReplies({ ...options, threadDir });
  const handoff = await readJsonIfExists(path.join(threadDir, HANDOFF_FILE), handoffSchema);
  const briefIds = handoff?.packedBriefs.map(({ id }) => id);
  const { parsed, warnings } = parseReply(reply, briefIds);
  if (parsed.length === 0) {
    const advice = 'Ask the model again for the JSON that prompt.md describes.';
    const message = [`The reply in ${threadDir} answers no brief.`, ...warnings, advice].join(' ');
    throw new DrydockError('no-answers', message);
  }
  const folder = path.join(threadDir, 'split');
  await removeTree(folder);
  for (const response of parsed) {
    await writeJson(path.join(folder, portableName(`${response.briefId}.json`)), response);
  }
  const missing = (briefIds ?? []).filter((id) => !parsed.some(({ briefId }) => briefId === id));
  if (!handoff) return { parsed, threadDir, missing, warnings };
  const returnPath = path.join(threadDir, `${path.basename(threadDir)}-return.zip`);
  await writeZip(returnPath, [
    [HANDOFF_FILE, formatJson(handoff)],
    [PROGRESS_FILE, formatJson({ schemaVersion: PROGRESS_VERSION, applied: parsed.map(rowOf) })],
  ]);
  return { parsed, threadDir, returnPath, missing, warnings };
}
