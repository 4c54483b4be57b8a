import { expect, test } from 'vitest';
import { makeFolder, makeWorkspace } from '../../../testing/fixtures.ts';
import { scanCompat } from '../../../api/compat.ts';

const PAGE = '<!doctype html><button id="go">Go</button><script src="/app.js"></script>';
const APP = `class Ray { at() {} toSorted() {} }
const pick = (list) => list.at(0);
const sort = (ray) => ray.toSorted();
const hidden = (text) => text[['is', 'WellFormed'].join('')]();
const polite = (list) => list.findLast && list.findLast(Boolean);
go.onclick = () => [[[1]].map(pick), [new Ray()].map(sort), hidden('a'), polite([1])];
`;
const steps = [{ do: 'open' }, { do: 'click', target: '#go' }];

test.each([
  ['donor', 'asl/donor/app.js'],
  ['candidate', 'public/app.js'],
])('the scenarios settle what the code of the %s leaves open', async (side, path) => {
  const { root: folder } = await makeWorkspace({
    donor: { 'index.html': PAGE, 'app.js': APP },
    files: {
      'index.html': PAGE,
      'public/app.js': APP,
      '.lab/scenarios/press.json': JSON.stringify({ steps }),
    },
  });
  const namesOf = (list) => list.map(({ key }) => key.replace('javascript.builtins.', ''));
  const before = await scanCompat({ folder, side });
  expect(namesOf(before.unsettled)).toEqual(['Array.at', 'Array.toSorted']);

  const after = await scanCompat({ folder, side, runtime: true });
  const added = after.findings.filter(({ key }) => !before.findings.some((old) => old.key === key));
  expect(namesOf(added)).toEqual(['Array.at', 'String.isWellFormed']);
  expect(added[0]).toMatchObject({ certainty: 'certain' });
  expect(added[0].evidence[0]).toMatchObject({ path, loc: '2:29-2:29', scenario: 'press' });
  expect(namesOf(after.unsettled)).toEqual(['Array.toSorted']);
  expect(namesOf(after.guarded)).toContain('Array.findLast');
});

test('a plain folder has no scenarios to play', async () => {
  const folder = await makeFolder({ 'app.js': APP });
  await expect(scanCompat({ folder, runtime: true })).rejects.toThrow(/not a workspace/);
});
