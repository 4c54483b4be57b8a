// npm run bench -- deobfuscate [seeds]: obfuscates programs with javascript-obfuscator, undoes that,
// and runs both. These programs are our own, so they may run in Node.
import { createRequire } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { shareBrowser } from '../../engine/browser/page/browser.ts';
import { formatSource } from '../../engine/code/format.ts';
import { parse } from '../../engine/code/parse.ts';
import { messageOf } from '../../engine/support/errors.ts';
import { formatTable } from '../../engine/support/text.ts';
import { SHOP_PROGRAM } from '../../engine/testing/obfuscated.ts';
import { deobfuscate } from '../../engine/transform/deobfuscate/deobfuscate.ts';
import { runDecoders } from '../../engine/workflows/restore/run-decoders.ts';
import { installPackages } from '../support/packages.ts';

interface Obfuscator {
  obfuscate(code: string, options: object): { getObfuscatedCode(): string };
}

const HIGH = { optionsPreset: 'high-obfuscation' };
const SETTINGS: Readonly<Record<string, object>> = {
  default: {},
  low: { optionsPreset: 'low-obfuscation' },
  medium: { optionsPreset: 'medium-obfuscation' },
  high: HIGH,
  'high, short names': { ...HIGH, identifierNamesGenerator: 'mangled' },
  // Dead code would turn the string array on again.
  'high, no string array': { ...HIGH, stringArray: false, deadCodeInjection: false },
  'escapes, text indexes': {
    unicodeEscapeSequence: true,
    stringArrayIndexesType: ['hexadecimal-numeric-string'],
    stringArrayEncoding: ['none', 'base64', 'rc4'],
  },
};

function resultOf(code: string): string {
  const context = vm.createContext({});
  vm.runInContext(code, context, { timeout: 5000 });
  return vm.runInContext('JSON.stringify(report())', context, { timeout: 5000 }) as string;
}

export async function run([seeds = '10']: string[]): Promise<void> {
  const folder = await installPackages(['javascript-obfuscator@5.8.0']);
  const obfuscator = createRequire(path.join(folder, 'any.js'))(
    'javascript-obfuscator',
  ) as Obfuscator;
  const expected = resultOf(SHOP_PROGRAM);
  const original = await formatSource('app.js', SHOP_PROGRAM);
  const rows = [['Setting', 'Same result', 'Refused', 'Wrong', 'Most lines, to the source’s']];
  await shareBrowser({}, async () => {
    for (const [name, setting] of Object.entries(SETTINGS)) {
      const counts = { same: 0, refused: 0, wrong: 0, lines: 0 };
      for (let seed = 1; seed <= Number(seeds); seed++) {
        const options = { ...setting, seed, disableConsoleOutput: false };
        const code = obfuscator.obfuscate(SHOP_PROGRAM, options).getObfuscatedCode();
        const undone = await deobfuscate(parse('app.js', code), runDecoders).catch(
          (error: unknown) => console.error(`${name}, seed ${seed}: ${messageOf(error)}`),
        );
        const text = undone && (await formatSource('app.cjs', undone.text));
        if (text) counts.lines = Math.max(counts.lines, text.split('\n').length);
        counts[!text ? 'refused' : resultOf(text) === expected ? 'same' : 'wrong']++;
      }
      const growth = (counts.lines / original.split('\n').length).toFixed(2);
      rows.push([name, ...[counts.same, counts.refused, counts.wrong].map(String), growth]);
      if (counts.wrong > 0) process.exitCode = 1;
    }
  });
  console.log(formatTable(rows));
}
