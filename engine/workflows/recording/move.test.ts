import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { respond } from '../../browser/page/respond.ts';
import { RecordedBackEnd } from '../../browser/replay/back-end.ts';
import { checkDonor } from '../../prove/verify/tiers/donor-unchanged.ts';
import { runGit } from '../../support/git.ts';
import { sha256 } from '../../support/hash.ts';
import { makeWorkspace, readTree, runDrydock, writeFiles } from '../../testing/fixtures.ts';
import { needGit } from '../../testing/machine.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { commitAll, createRepository } from '../../workspace/repository.ts';
import { donorSite } from '../../workspace/site.ts';
import { PAGE_ORIGIN } from '../../workspace/urls.ts';
import { moveRecordedAnswers } from './move.ts';
import { describeRecording } from './summary.ts';
import { warningAboutAnswers } from './warning.ts';

const ORIGIN = 'https://shop.example';
const ME = '{"name":"Odile"}';

/** As the first release left a workspace that it restored from a HAR. */
async function releasedWorkspace() {
  const saved = (method, place, file, body) => ({
    method,
    url: ORIGIN + place,
    requestBodyHash: body && sha256(body),
    status: 200,
    contentType: 'application/json',
    file,
  });
  const responses = [
    saved('GET', '/api/me', 'api/me'),
    saved('POST', '/graphql', '_responses/a', 'first'),
    saved('POST', '/graphql', '_responses/b', 'second'),
  ];
  const { root, lab } = await makeWorkspace({
    donor: {
      'index.html': '<script src="app.js"></script>',
      'app.js': 'go()',
      'levels.json': '[]',
      'api/me': ME,
      'api/cart.json': '["Odile"]',
      '_responses/a': '[1]',
      '_responses/b': '[2]',
      '_responses/index.json': JSON.stringify({ schemaVersion: 'drydock-responses/v1', responses }),
    },
    files: {
      'public/api/me': ME,
      'dist/api/me': ME,
      'public/api/cart.json': '["edited"]',
      'site.json': '{}',
      'vite.config.js': 'export default { plugins: [site()] };',
      '.lab/parity/runs/1.json': ME,
    },
  });
  const source = { kind: 'har', location: 'visit.har', origin: ORIGIN };
  await writeFiles(root, { '.lab/lab.json': JSON.stringify({ ...lab, source }) });
  await createRepository(root);
  await commitAll(root, 'Restore');
  return root;
}

async function answersOf(root) {
  const site = await donorSite(await openWorkspace(root));
  const backEnd = site.recording && new RecordedBackEnd(site, site.recording);
  const asked = [
    ['GET', '/api/me?t=1'],
    ['GET', '/api/cart.json'],
    ['GET', '/levels.json'],
    ['POST', '/graphql', 'second'],
    ['POST', '/graphql', 'other'],
  ];
  return Promise.all(
    asked.map(async ([method, place, body = '']) => {
      const request = {
        method,
        url: PAGE_ORIGIN + place,
        body: Buffer.from(body),
        isNavigation: false,
      };
      return String((await (backEnd?.answer(request) ?? respond(site, request))).body);
    }),
  );
}

test('a released workspace warns until its answers are moved, and replays the same', async (context) => {
  needGit(context);
  const workspaceRoot = await releasedWorkspace();
  const answers = [ME, '["Odile"]', '[]', '[2]', '[1]'];
  expect(await answersOf(workspaceRoot)).toEqual(answers);
  const status = await runDrydock(['status', workspaceRoot]);
  expect(status).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('recording move') });
  const before = await readTree(workspaceRoot);
  expect((await moveRecordedAnswers({ workspaceRoot, dryRun: true })).files).toContain(
    'public/api/me',
  );
  expect(await readTree(workspaceRoot)).toEqual(before);

  const { warnings } = await moveRecordedAnswers({ workspaceRoot });
  expect(warnings.join()).toMatch(/cart\.json has been edited.*earlier commits/);
  expect(await answersOf(workspaceRoot)).toEqual(answers);
  expect((await checkDonor(await openWorkspace(workspaceRoot))).findings).toEqual([]);
  await commitAll(workspaceRoot, 'Move');
  expect((await runGit(workspaceRoot, ['grep', '-l', 'Odile', 'HEAD'])).stdout).toBe('');
  const after = await readTree(workspaceRoot);
  expect(after).not.toHaveProperty(['dist/api/me']);
  expect(after['vite.config.js']).toContain('[backEnd(), site()]');
  expect(await warningAboutAnswers(workspaceRoot)).toBeUndefined();
  expect((await moveRecordedAnswers({ workspaceRoot })).outcome).toBe('unchanged');

  // As if the move had been cut short before its last write.
  await writeFiles(workspaceRoot, { '.lab/lab.json': before['.lab/lab.json'] });
  expect((await moveRecordedAnswers({ workspaceRoot })).outcome).toBe('moved');
  expect(await answersOf(workspaceRoot)).toEqual(answers);
  expect((await checkDonor(await openWorkspace(workspaceRoot))).findings).toEqual([]);

  await fs.rm(path.join(workspaceRoot, '.lab/recording'), { recursive: true });
  expect((await describeRecording({ workspaceRoot })).gaps[0]).toContain('answers are missing');
});

test('a donor that was edited is not given new hashes', async () => {
  const workspaceRoot = await releasedWorkspace();
  await writeFiles(workspaceRoot, { 'asl/donor/app.js': 'other()' });
  await expect(moveRecordedAnswers({ workspaceRoot })).rejects.toThrow(
    /app\.js.*Nothing was moved/,
  );
  expect(await readTree(workspaceRoot)).toHaveProperty(['public/api/me']);
});
