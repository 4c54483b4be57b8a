// The tools that change no code.
import { z } from 'zod';
import { DrydockError } from '../../support/errors.ts';
import { isReadable, requireReadable } from './limits.ts';
import { LONGEST_TEXT } from './reply.ts';
import { type Tool, inputOf, offsetField, pageOf, summaryOf, tool } from './tool.ts';

const LINES_PER_READ = 200;
const HITS_PER_PAGE = 30;
const FILES_PER_PAGE = 100;
const SNAPSHOT_LINES = 150;
const RUNS_PER_PAGE = 10;

const status = tool({
  description: summaryOf('workspace.status', 'A stale verdict is about older code.'),
  input: inputOf('workspace.status'),
  effect: 'reads',
  async run(_input, { call, agentName }) {
    const { name, candidate, verdicts, undoable } = await call('workspace.status', {});
    const { totals } = (await call('progress.workspace', { hotspots: 0 })).snapshot;
    return {
      agentName,
      files: candidate.files,
      mangledNames: totals.mangledDeclarations,
      verdicts: verdicts.map(({ validator, verdict, stale }) => ({ validator, verdict, stale })),
      untrusted: { app: name, latestChange: undoable?.summary },
    };
  },
});

const files = tool({
  description: summaryOf('source.tree'),
  input: inputOf('source.tree', 'under').extend({ offset: offsetField }),
  effect: 'reads',
  async run({ under, offset }, { call }) {
    const all = (await call('source.tree', { under })).files.filter(({ path }) => isReadable(path));
    const { items, ...page } = pageOf(all, offset, FILES_PER_PAGE);
    return { ...page, untrusted: { files: items } };
  },
});

const read = tool({
  description: summaryOf('source.read', 'To read on, add the fields of `next` to your input.'),
  input: inputOf('source.read', 'file', 'line').extend({
    lines: z.number().int().min(1).default(LINES_PER_READ).describe('how many lines'),
    skip: z.number().int().min(0).default(0).describe('characters to skip, for very long lines'),
  }),
  effect: 'reads',
  async run({ skip, ...input }, session) {
    await requireReadable(session, input.file);
    const { text, hash, firstLine, lineCount } = await session.call('source.read', input);
    const end = skip + LONGEST_TEXT;
    const nextLine = firstLine + input.lines;
    const after = nextLine <= lineCount ? { line: nextLine, skip: 0 } : null;
    const next = end < text.length ? { line: firstLine, skip: end } : after;
    return { hash, firstLine, lineCount, next, untrusted: { text: text.slice(skip, end) } };
  },
});

const search = tool({
  description: summaryOf('source.search', 'It looks under src/ unless told otherwise.'),
  input: inputOf('source.search', 'query', 'regex', 'matchCase', 'wholeWord', 'under', 'offset'),
  effect: 'reads',
  async run({ under = 'src', ...input }, session) {
    await requireReadable(session, under);
    const found = await session.call('source.search', { ...input, under, limit: HITS_PER_PAGE });
    const hits = found.hits.map(({ file, line, excerpt }) => ({ file, line, excerpt }));
    const end = input.offset + hits.length;
    return { total: found.total, nextOffset: end < found.total ? end : null, untrusted: { hits } };
  },
});

const snapshot = tool({
  description: summaryOf('observe'),
  input: inputOf('observe', 'donor', 'open', 'scroll').extend({ offset: offsetField }),
  effect: 'checks',
  async run({ offset, ...input }, { call }) {
    if (/^[\s\\/]{2}|^[^/?#]*:/.test(input.open ?? '')) {
      const message = 'Only pages of the app can be opened. Give a path such as about.html.';
      throw new DrydockError('outside-root', message);
    }
    const { text } = await call('observe', input);
    const { items, ...page } = pageOf(text.split('\n'), offset, SNAPSHOT_LINES);
    return { ...page, untrusted: { page: items.join('\n') } };
  },
});

const captures = tool({
  description: summaryOf('spector.list', 'With `runId`, sum up that one.'),
  input: inputOf('spector.read', 'runId').partial().extend({ offset: offsetField }),
  effect: 'reads',
  async run({ runId, offset }, { call }) {
    if (runId === undefined) {
      const { items, ...page } = pageOf(
        (await call('spector.list', {})).runs,
        offset,
        RUNS_PER_PAGE,
      );
      const runs = items.map((run) => ({
        runId: run.runId,
        state: run.state,
        summary: run.summary,
      }));
      return { ...page, untrusted: { runs } };
    }
    // Buffer samples are left out: the operator attested them for their own use.
    const { manifest, capture } = await call('spector.read', { runId });
    const problems = capture.contexts.flatMap((context) => context.problems ?? []);
    const remarks = [
      ...problems.map(({ subject, message }) => `${subject}: ${message}`),
      ...capture.gaps,
    ];
    const { items, ...page } = pageOf(remarks, offset, RUNS_PER_PAGE);
    return {
      verdict: manifest.verdict,
      contexts: capture.contexts.map(({ api, drawCalls }) => ({ api, drawCalls })),
      shaders: capture.shaders.length,
      textures: capture.textures.length,
      ...page,
      untrusted: { state: manifest.state, summary: manifest.summary, remarks: items },
    };
  },
});

export const lookingTools: Record<string, Tool> = {
  status,
  files,
  read,
  search,
  snapshot,
  captures,
};
