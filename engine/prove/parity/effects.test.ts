import { expect, test } from 'vitest';
import { withBrowser } from '../../browser/page/browser.ts';
import { scenarioSchema } from '../../protocol/scenario.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { donorSite } from '../../workspace/site.ts';
import { recordScenario } from './record.ts';
import { Reference } from './reference.ts';

// `pick(donor, mistake, harmless)` gives each of the three apps its own spelling.
const SCRIPT = `
const pick = (...ways) => ways[VARIANT] ?? ways[0];
const worker = new Worker('worker.js');
worker.onmessage = ({ data }) => (out.textContent += ' ' + data);
onmessage = ({ source }) => (out.title = source === frames[0]);
onkeydown = pick((event) => event.preventDefault(), () => {}, () => false);
go.onclick = async (event) => {
  if (VARIANT === 2) event.preventDefault();
  const form = new FormData();
  for (const name of pick('ab', 'ab', 'ba')) form.append(name, new Blob([name]));
  fetch(pick('a?x=1&y=2', 'a?x=1&y=2', 'a?y=2&x=1'), {
    method: 'POST',
    body: form,
    headers: pick({ 'X-Key': 'a b' }, { 'X-Key': 'ab' }, { 'x-key': 'a b' }),
  });
  worker.postMessage(pick({ a: 1, b: new Set([1]) }, { a: 1, b: new Set([2]) }, { b: new Set([1]), a: 1 }));
  frames[0].postMessage(pick('hello', 'hullo'), '*');
  new BroadcastChannel('tabs').postMessage(new Blob([pick('in', 'out')]));
  if (VARIANT === 2) new MessageChannel().port1.postMessage(null);
  document.cookie = pick('a=1; path=/; Secure', 'a=1; path=/', 'a=1;secure;Path=/');
  const open = indexedDB.open('db');
  open.onupgradeneeded = () => open.result.createObjectStore('notes').put(new Date(pick(1, 2)), 'key');
  const link = Object.assign(document.createElement('a'), { download: 'a.csv' });
  link.href = pick(URL.createObjectURL(new Blob(['1,2'], { type: 'text/csv' })), 'data:text/csv,1;2', 'data:text/csv,1,2');
  link.click();
  URL.revokeObjectURL(link.href);
  navigator.clipboard.writeText(pick('link', 'lnk')).catch(() => {});
  history.pushState(pick({ a: 1, b: 2 }, { a: 1 }, { b: 2, a: 1 }), '');
  prompt('Name?', pick('Ann', 'Bo'));
  const audio = new AudioContext();
  const [tone, gain] = [audio.createOscillator(), new GainNode(audio)];
  const wiring = [() => tone.connect(gain), () => gain.connect(audio.destination), () => tone.start()];
  for (const index of pick([0, 1, 2], [0, 2], [2, 1, 0])) wiring[index]();
  if (VARIANT === 2) gain.gain.setValueAtTime(0.2, audio.currentTime);
  else gain.gain.value = 0.2;
  tone.stop(audio.currentTime + 0.2);
  tone.onended = () => (sound.textContent = 'ended at ' + audio.currentTime);
  if (VARIANT === 1) {
    const stream = new ReadableStream();
    new MessageChannel().port1.postMessage(stream, [stream]);
  }
};`;
const WORKER = `onmessage = () => setTimeout(() =>
  postMessage([Math.random(), crypto.randomUUID(), new Date().getFullYear(), performance.now()].join()), 300);`;
const BODY = `<button id="go">Go</button><p id="out"></p><p id="sound"></p>
<iframe srcdoc="<script>onmessage = (event) => event.source.postMessage('back', '*')</script>"></iframe>`;

const scenario = {
  name: 'all',
  ...scenarioSchema.parse({
    steps: [
      { do: 'open' },
      { do: 'key', key: 'Control+s' },
      { do: 'click', target: '#go' },
      { do: 'state', name: 'done' },
    ],
  }),
};

test('every effect is compared by its meaning, and workers repeat', async () => {
  const site = await donorSite(await seedApp({ ...tinyApp(SCRIPT, BODY), 'worker.js': WORKER }));
  const [donor, mistaken, harmless] = await withBrowser({}, async (browser) => {
    const states = [];
    for (const variant of [0, 1, 2]) {
      const read = async (file) =>
        file === 'app.js' ? Buffer.from(SCRIPT.replaceAll('VARIANT', variant)) : site.read(file);
      const played = await recordScenario(browser, { ...site, read }, scenario, { label: '' });
      states.push(played.states.at(-1));
    }
    return states;
  });
  expect(donor.gaps).toEqual([]);
  expect(donor.lines.text.join()).toMatch(/,2024,\d+.*ended at 0.2/);
  expect(donor.lines.snapshot).toContain('<p id="out" title="true">');
  expect(donor.lines.audio).toEqual([
    'play Oscillator(type=sine, start(0), stop(0.2)) → Gain(gain=0.2) → speakers',
  ]);

  const reference = new Reference(donor, donor, scenario.tolerance);
  expect(reference.compare(harmless).differences).toEqual([]);
  const lost = reference.compare(mistaken).differences.map((one) => [one.channel, one.donorOnly]);
  expect(Object.fromEntries(lost)).toEqual({
    requests: [expect.stringContaining('(x-key: a b)')],
    storage: ['set cookie a=1; path=/; secure', 'indexedDB.db.notes.put [{"<Date>":1},"key"]'],
    messages: [
      'to a frame "hello"',
      'to a worker {"a":1,"b":{"<Set>":[1]}}',
      expect.stringMatching(/^to the channel tabs .*"in"/),
    ],
    downloads: ['file (text/csv) 1,2'],
    clipboard: ['copy (text/plain) link'],
    history: ['pushState / {"a":1,"b":2}'],
    dialogs: ['prompt ["Name?","Ann"]'],
    defaults: ['keydown Control+s is prevented'],
    audio: donor.lines.audio,
  });
  expect(mistaken.gaps).toEqual(['“through a port” could not be read: it holds a ReadableStream.']);
});
