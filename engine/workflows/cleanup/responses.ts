import { z } from 'zod';
import type { AnchoredEdit, AnchoredRename, BriefResponse } from '../../protocol/cleanup.ts';
import { isRecord } from '../../support/json.ts';
import { shorten } from '../../support/text.ts';
import { findJson } from '../../support/loose-json.ts';

type Fields = Record<string, unknown>;

/** Models drift from the asked-for keys, so each field has the spellings that they drift to. */
function textField(fields: Fields, ...keys: string[]): string | undefined {
  return keys.map((key) => fields[key]).find((value) => typeof value === 'string');
}

const place = z.coerce.number().int().positive().optional().catch(undefined);

function renameOf(item: unknown): AnchoredRename | undefined {
  if (!isRecord(item)) return undefined;
  const current = textField(item, 'current', 'from', 'old', 'oldName', 'name');
  const proposed = textField(item, 'proposed', 'to', 'new', 'newName');
  if (!current || !proposed) return undefined;
  return { current, proposed, line: place.parse(item.line), column: place.parse(item.column) };
}

function editOf(item: unknown): AnchoredEdit | undefined {
  if (!isRecord(item)) return undefined;
  const find = textField(item, 'find', 'search', 'anchor', 'old', 'before');
  const replace = textField(item, 'replace', 'replacement', 'new', 'after');
  return find && replace !== undefined ? { find, replace } : undefined;
}

function responseOf(briefId: string, fields: Fields, warnings: string[]): BriefResponse {
  const readAll = <Item>(items: unknown, read: (item: unknown) => Item | undefined): Item[] =>
    (Array.isArray(items) ? items : []).flatMap((item: unknown) => {
      const value = read(item);
      if (!value) warnings.push(`${briefId}: cannot read ${shorten(JSON.stringify(item), 80)}`);
      return value ?? [];
    });
  const renames = isRecord(fields.renames)
    ? Object.entries(fields.renames).map(([current, proposed]) => ({ current, proposed }))
    : fields.renames;
  const response = {
    briefId,
    summary: textField(fields, 'summary', 'notes'),
    renames: readAll(renames, renameOf),
    edits: readAll(fields.edits, editOf),
  };
  // Beside renames or edits, code only shows their result.
  const code = response.renames.length + response.edits.length === 0 && textField(fields, 'code');
  return code && code.trim() ? { ...response, code } : response;
}

/** Answers at any depth, each with the brief that it names or the key that it stands under. */
function answersIn(value: unknown, key?: string): { id?: string; key?: string; fields: Fields }[] {
  if (Array.isArray(value)) return value.flatMap((item: unknown) => answersIn(item));
  if (!isRecord(value)) return [];
  const id = textField(value, 'briefId', 'brief_id', 'briefID', 'brief');
  if (id !== undefined || 'renames' in value || 'edits' in value) {
    return [{ id: id ?? textField(value, 'id'), key, fields: value }];
  }
  return Object.entries(value).flatMap(([inner, item]) => answersIn(item, inner));
}

/** The brief that the prose last named before `offset`, as a heading over a code block does. */
function lastMentioned(reply: string, offset: number, ids: readonly string[]): string | undefined {
  const mentions = ids.map((id) => ({ id, at: reply.lastIndexOf(id, offset) }));
  const latest = mentions.filter(({ at }) => at >= 0).sort((a, b) => b.at - a.at)[0];
  return latest?.id ?? (ids.length === 1 ? ids[0] : undefined);
}

export interface ParsedReply {
  readonly parsed: BriefResponse[];
  readonly warnings: string[];
}

/** Only at the start of a line, since the code in an answer may hold such a tag too. */
export function withoutThoughts(reply: string): string {
  return reply.replace(/^[ \t]*<(think|thinking)>[^]*?<\/\1>/gm, '');
}

/** Reads the answers in a reply. With `briefIds`, answers to other briefs are left out. */
export function parseReply(whole: string, briefIds?: readonly string[]): ParsedReply {
  // JSON has no line that starts with `>`, so that can only mark a quotation.
  const reply = withoutThoughts(whole).replace(/^> ?/gm, '');
  const { found, unfinished } = findJson(reply);
  const warnings: string[] = [];
  const responses = new Map<string, BriefResponse>();
  for (const { value, start } of found) {
    for (const { id, key, fields } of answersIn(value)) {
      const keyed = key !== undefined && (briefIds?.includes(key) ?? true) ? key : undefined;
      const briefId = id?.trim() ?? keyed ?? lastMentioned(reply, start, briefIds ?? []);
      if (briefId === undefined || briefIds?.includes(briefId) === false) {
        warnings.push(`An answer for ${briefId ?? 'no named brief'} is not for this thread.`);
        continue;
      }
      // A model that corrects itself writes the better answer last.
      if (responses.has(briefId))
        warnings.push(`${briefId} is answered twice; the last one counts.`);
      responses.set(briefId, responseOf(briefId, fields, warnings));
    }
  }
  if (
    unfinished.some((start) =>
      /^[^]{0,200}(briefId|responses)/.test(reply.slice(start, start + 220)),
    )
  ) {
    warnings.push('Some JSON in the reply is cut off. The answers that are whole were kept.');
  }
  return { parsed: [...responses.values()], warnings };
}
