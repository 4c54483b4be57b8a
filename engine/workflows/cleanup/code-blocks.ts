// Finds the fenced blocks of a chat reply, and the places where a reply may say what each one is.

export interface CodeBlock {
  readonly code: string;
  readonly language: string;
  /** False where the reply ends before the closing fence. */
  readonly isClosed: boolean;
  /** Nearest first: the fence's own words, a comment on the first line, then the lines above. */
  readonly labels: readonly string[];
  /** The words before and after it, up to its neighbours. */
  readonly prose: string;
}

const OPENING = /^([ \t>]*)(`{3,}|~{3,})([^`]*)$/;
/** A first line that holds nothing but a path or a brief's id. */
const NAMING_COMMENT =
  /^\s*(?:\/\/|\/\*|<!--)\s*(?:(?:file(?:name|path)?|path|brief):?\s*)?([\w@./\\-]+\.\w+|b-\w+)\s*(?:\*\/|-->)?\s*$/i;

function isClosing(line: string, fence: string): boolean {
  const text = line.replace(/^[ \t>]*/, '').trimEnd();
  return text.startsWith(fence) && /^(`+|~+)$/.test(text);
}

/** A block in a list or a quotation carries that indent on each line. */
function withoutIndent(line: string, indent: string): string {
  if (line.startsWith(indent)) return line.slice(indent.length);
  return line.trimEnd() === indent.trimEnd() ? '' : line;
}

export function findCodeBlocks(reply: string): CodeBlock[] {
  const lines = reply.split(/\r\n?|\n/);
  const blocks: Omit<CodeBlock, 'prose'>[] = [];
  const between: string[][] = [[]];
  for (let index = 0; index < lines.length; index++) {
    const above = between.at(-1) as string[];
    const [, indent = '', fence, info = ''] = OPENING.exec(lines[index] as string) ?? [];
    if (!fence) {
      above.push(lines[index] as string);
      continue;
    }
    const body: string[] = [];
    while (++index < lines.length && !isClosing(lines[index] as string, fence)) {
      body.push(withoutIndent(lines[index] as string, indent));
    }
    const named = NAMING_COMMENT.exec(body[0] ?? '')?.[1];
    blocks.push({
      code: body.slice(named ? 1 : 0).join('\n'),
      language: /^\s*\{?\.?(\w*)/.exec(info)?.[1]?.toLowerCase() ?? '',
      isClosed: index < lines.length,
      labels: [info, named ?? '', ...above.toReversed()].filter((label) => label.trim() !== ''),
    });
    between.push([]);
  }
  return blocks.map((block, index) => {
    return {
      ...block,
      prose: between
        .slice(index, index + 2)
        .flat()
        .join('\n'),
    };
  });
}
