export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length > 0 ? [head, head.map(() => '---'), ...rows].map(line).join('\n') : '';
}

/** Outside a code span, Markdown would take `<name>` for a tag and `*` for emphasis. */
export function prose(text: string): string {
  const escape = (part: string, index: number): string =>
    index % 2 === 0 ? part.replace(/[<*]/g, '\\$&') : part;
  return text.split('`').map(escape).join('`');
}

export function codeBlock(declarations: readonly string[]): string {
  return ['```ts', declarations.join('\n\n'), '```'].join('\n');
}
