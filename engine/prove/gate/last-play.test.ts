import { expect, test } from 'vitest';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { writeFiles } from '../../testing/fixtures.ts';
import { runGate } from './gate.ts';

const script = (name, factor = 2) =>
  `(() => { const ${name} = 21; document.title = ${name} * ${factor}; })();`;

async function gateAfter(workspace, files, options = {}) {
  await writeFiles(workspace.root, files);
  const steps = new Set();
  const onProgress = ({ step }) => steps.add(step);
  const { verdict, checks } = await runGate(workspace, { ...options, onProgress });
  return { verdict, played: steps.has('parity'), title: checks.at(-1).title };
}

test('a rename carries the last play over, and anything else is played', async () => {
  const workspace = await seedApp(tinyApp(script('a')));
  const app = (...given) => ({ 'src/app.js': script(...given) });
  expect(await gateAfter(workspace, app('b'))).toMatchObject({ verdict: 'green', played: true });
  expect(await gateAfter(workspace, app('half'))).toEqual({
    verdict: 'green',
    played: false,
    title: 'Parity (carried over)',
  });
  expect(await gateAfter(workspace, {}, { cache: false })).toMatchObject({ played: true });
  expect(await gateAfter(workspace, app('half', 3))).toMatchObject({ verdict: 'red' });
});

test('once a matching build has differed in the page, every gate plays', async () => {
  const reader = (space) => `document.title=[function(){return${space}1}].join().length`;
  const workspace = await seedApp(tinyApp(reader(' ')));
  const verdictOn = async (text) => (await gateAfter(workspace, { 'src/app.js': text })).verdict;
  expect(await verdictOn(reader('  '))).toBe('red');
  expect(await verdictOn(`${reader(' ')};\n`)).toBe('green');
  expect(await verdictOn(reader('  '))).toBe('red');
});
