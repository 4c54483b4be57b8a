// The packages that a script names itself: in licence banners, and in paths that a bundler left.
export interface Hint {
  readonly name: string;
  readonly version?: string;
}

const NAME = String.raw`((?:@[a-z\d][\w.-]*/)?[a-z\d][a-z\d._-]*)`;
const BANNER = new RegExp(
  String.raw`/\*[*!][\s*!]*(?:@license\s+)?${NAME}(?:@|\s+(?:-\s+)?v?)(\d+\.\d+\.\d+)\b`,
  'g',
);
const PATH = new RegExp(String.raw`node_modules/${NAME}/[\w./-]+\.[cm]?js\b`, 'g');

export function hintsIn(text: string): Hint[] {
  const found = [...text.matchAll(PATH), ...text.matchAll(BANNER)];
  const hints = found.map(([, name = '', version]) => [name, { name, version }] as const);
  return [...new Map(hints).values()];
}
