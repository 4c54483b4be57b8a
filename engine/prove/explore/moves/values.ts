// What to put in a field, and which files to hand over.
import { PNG } from 'pngjs';
import { type Clue, cluesFor } from '../clues.ts';
import { sampleOfPattern } from '../constants/pattern-sample.ts';
import type { Field, SampleFile } from '../survey/api.ts';

export type Value = Pick<Clue, 'value' | 'isAimed'>;

/** For each type of input, a value that most apps take, and others. The clock is in January 2024. */
const BY_TYPE: Readonly<Record<string, readonly string[] | undefined>> = {
  email: ['visitor@example.com', 'visitor'],
  url: ['https://example.com/', 'dock'],
  tel: ['5550100'],
  password: ['Dry-dock-24', 'a'],
  search: ['e', 'dry dock'],
  number: ['3', '0', '-1', '1.5', '1000'],
  date: ['2024-02-20', '2023-02-20', '2024-02-24'],
  'datetime-local': ['2024-02-20T10:30', '2023-02-20T10:30'],
  time: ['10:30', '23:45'],
  month: ['2024-02'],
  week: ['2024-W08'],
  color: ['#3366cc'],
  text: ['dry dock', '3', 'e', 'Ångström, "north" <b>'],
};
const TYPE_BY_WORD = [
  ['email', /e-?mail/i],
  ['url', /\b(url|website)\b/i],
  ['tel', /phone/i],
  ['search', /search|filter|find/i],
  [
    'number',
    /qty|quantity|amount|count\b|price|numer|number|decimal|\bage\b|year|hours|minutes|total|width|height/i,
  ],
] as const;
const MAX_CLUES = { aimed: 6, other: 3 };
const MAX_TEXT = 300;

function typeOf({ type, words }: Field): string {
  if (type !== 'text' && BY_TYPE[type]) return type;
  return TYPE_BY_WORD.find(([, test]) => test.test(words.join(' ')))?.[0] ?? 'text';
}

/** A value that the field is likely to accept, and that it does not hold yet. */
export function likelyValue(field: Field): string {
  const { min, max, minlength, pattern } = field.limits;
  if (field.type === 'select')
    return field.options.find((option, index) => option && index > 0) ?? field.value;
  if (field.type === 'range')
    return String(Math.round((Number(min ?? 0) + 3 * Number(max ?? 100)) / 4));
  const [usual = ''] = BY_TYPE[typeOf(field)] ?? [];
  if (field.type !== 'number')
    return (
      (pattern && sampleOfPattern(pattern)) ||
      usual.padEnd(Math.min(Number(minlength ?? 0), MAX_TEXT), 'k')
    );
  return String(
    Math.min(Math.max(Number(usual), Number(min || -Infinity)), Number(max || Infinity)),
  );
}

function around(value: string): number[] {
  return [0, 1, -1].map((step) => Number(value) + step).filter(Number.isFinite);
}

function valuesOfClue({ use, value }: Clue, usual: string): string[] {
  if (use === 'bound') return around(value).map(String);
  if (use !== 'length') return [value];
  const lengths = around(value).filter((length) => length > 0 && length <= MAX_TEXT);
  return lengths.map((length) => (/^\d/.test(usual) ? '1' : 'a').repeat(length));
}

/** Other values for a field, the most promising first. */
export function otherValues(field: Field, clues: readonly Clue[]): Value[] {
  const plain = (values: readonly string[]): Value[] => values.map((value) => ({ value }));
  if (field.type === 'select') return plain(field.options.slice(0, 8));
  const type = typeOf(field);
  const { min, max, placeholder = '' } = field.limits;
  const limits = [min, max].flatMap((limit) => limit || []);
  if (field.type === 'range') return plain(limits.length > 0 ? limits : ['0', '100']);
  const usual = BY_TYPE[type] ?? [];
  const isNumeric = type === 'number';
  if (!isNumeric && !/^(text|search|email|url|tel|password)$/.test(type))
    return plain([...usual, ...limits, '']);
  const groups = [
    ...(isNumeric ? [cluesFor(clues, 'bound')] : []),
    ...(field.type === 'number'
      ? []
      : (['pattern', 'length', 'text'] as const).map((use) => cluesFor(clues, use))),
    ...(type === 'text' ? [cluesFor(clues, 'bound')] : []),
  ];
  const fromCode = (isAimed: boolean, from: number, to: number): Value[] =>
    groups
      .flatMap((group) => group.filter((clue) => Boolean(clue.isAimed) === isAimed).slice(from, to))
      .flatMap((clue) => valuesOfClue(clue, usual[0] ?? '').map((value) => ({ value, isAimed })));
  const example = /^(?:e\.g\.|ex\.|example:)\s*(.+)|^(.*\d.*)$/i.exec(placeholder);
  return [
    ...fromCode(true, 0, MAX_CLUES.aimed),
    ...plain(example ? [example[1] ?? example[2] ?? ''] : []),
    ...fromCode(false, 0, 1),
    ...plain(['', ...usual.slice(1), ...limits]),
    ...fromCode(false, 1, MAX_CLUES.other),
  ];
}

function picture(): string {
  const image = new PNG({ width: 4, height: 4 });
  image.data.fill(Buffer.from([51, 102, 204, 255]));
  return PNG.sync.write(image).toString('base64');
}

const FILES: readonly SampleFile[] = [
  { name: 'sample.csv', type: 'text/csv', content: 'name,amount\nrope,3\nanchor,12\n' },
  { name: 'sample.json', type: 'application/json', content: '[{"id":1,"name":"rope","amount":3}]' },
  { name: 'sample.png', type: 'image/png', content: picture(), encoding: 'base64' },
  { name: 'empty.txt', type: 'text/plain', content: '' },
];

/** The app's own export is the file that it is most likely to understand. */
export function filesFor(accept: string | undefined, exported?: SampleFile): SampleFile[] {
  const files = [...(exported ? [exported] : []), ...FILES];
  const wanted = accept?.split(',').map((one) => one.trim().replace('*', ''));
  const fitting = files.filter(
    ({ name, type }) => !wanted || wanted.some((one) => name.endsWith(one) || type.startsWith(one)),
  );
  const ending = wanted?.find((one) => one.startsWith('.')) ?? '.txt';
  return fitting.length > 0
    ? fitting
    : [{ name: `sample${ending}`, type: '', content: 'dry dock\n' }];
}
