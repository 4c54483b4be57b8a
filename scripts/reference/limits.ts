import type { Node } from 'oxc-parser';
import { declarationOf, readModule } from './declarations.ts';
import { table } from './markdown.ts';

type Limit = readonly [what: string, module: string, constant: string];

const LIMITS: readonly Limit[] = [
  ['Files in a donor', 'workflows/restore/intake/collected.ts', 'INTAKE_LIMITS.maxEntries'],
  ['Bytes in a donor', 'workflows/restore/intake/collected.ts', 'INTAKE_LIMITS.maxTotalBytes'],
  [
    'Compression ratio of a donor’s zip entry over 1 MB',
    'workflows/restore/intake/collected.ts',
    'INTAKE_LIMITS.maxRatio',
  ],
  ['Bytes in a HAR file', 'workflows/restore/intake/from-har.ts', 'MAX_HAR_BYTES'],
  ['Bytes in any other JSON file', 'support/json.ts', 'MAX_JSON_BYTES'],
  [
    'Bytes in a host’s settings, such as `_headers`',
    'workflows/restore/intake/host-config.ts',
    'MAX_CONFIG_BYTES',
  ],
  [
    'Bytes in a `.gz` or `.br` file of data, unpacked',
    'support/compression.ts',
    'MAX_UNPACKED_BYTES',
  ],
  ['Linked files fetched from a URL', 'workflows/restore/intake/from-url.ts', 'MAX_LINKED_FILES'],
  [
    'Bytes in a script, or in compressed code once unpacked',
    'code/size-limit.ts',
    'MAX_SOURCE_BYTES',
  ],
  ['Levels of a script’s syntax tree', 'code/nesting.ts', 'MAX_SCRIPT_DEPTH'],
  ['Levels of a style sheet, for formatting', 'code/style-nesting.ts', 'MAX_STYLE_DEPTH'],
  ['Bytes in a source map', 'inspect/recover/maps/discover.ts', 'MAX_TEXT_BYTES'],
  ['Levels of a source map’s sections', 'inspect/recover/maps/parse.ts', 'MAX_SECTION_DEPTH'],
  ['Bytes in a file, for the compatibility scan', 'inspect/compat/scan/scan.ts', 'MAX_FILE_BYTES'],
  [
    'Milliseconds for an obfuscated script’s decoder',
    'workflows/restore/run-decoders.ts',
    'TIME_LIMIT_MS',
  ],
  ['Trials to find the faulty parts of a step', 'workflows/restore/sift.ts', 'MAX_TRIALS'],
  ['Unmatched units listed in a report', 'protocol/match.ts', 'MAX_LISTED_UNITS'],
  ['Steps in a scenario', 'protocol/scenario.ts', 'MAX_SCENARIO_STEPS'],
  ['Bytes in an imported scenario', 'prove/explore/import.ts', 'MAX_BYTES'],
  ['Trials to shrink a difference', 'prove/explore/search/search.ts', 'MAX_SHRINK_TRIALS'],
  ['Functions called by old against new', 'prove/old-against-new/plan.ts', 'MAX_SUBJECTS'],
  ['Calls that it records in a page', 'prove/old-against-new/probe.page.ts', 'MAX_RECORDED'],
  ['Entries in a return', 'workflows/merge/read-return.ts', 'RETURN_LIMITS.maxEntries'],
  ['Bytes in a return, unpacked', 'workflows/merge/read-return.ts', 'RETURN_LIMITS.maxTotalBytes'],
  [
    'Compression ratio of a return’s entry over 1 MB',
    'workflows/merge/read-return.ts',
    'RETURN_LIMITS.maxRatio',
  ],
  ['Bytes in a chat reply', 'workflows/cleanup/split-response.ts', 'MAX_REPLY_BYTES'],
  ['Levels of JSON in a chat reply', 'support/loose-json.ts', 'MAX_DEPTH'],
  ['Bytes in a message to the MCP server', 'hosts/mcp/server.ts', 'MAX_MESSAGE_BYTES'],
  ['Bytes in a model’s answer', 'workflows/model-names/endpoint.ts', 'MAX_ANSWER_BYTES'],
  ['Retries of a request to a model', 'workflows/model-names/asker.ts', 'MAX_RETRIES'],
  ['Captured contexts in a document', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.contexts'],
  ['Draws of a context, in detail', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.describedDraws'],
  ['Draws of a context, in outline', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.outlinedDraws'],
  ['Commands of a context', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.commands'],
  ['Clears or passes of a context', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.clears'],
  ['Pictured draws of a context', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.pictures'],
  ['Pictured textures of a context', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.picturedTextures'],
  ['Unused textures of a context', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.listedTextures'],
  ['Unused shaders of a context', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.listedShaders'],
  ['Different errors of a context', 'inspect/capture/hook/api.ts', 'HOOK_LIMITS.problems'],
  ['Bytes in the cockpit’s code viewer', 'workspace/read-file.ts', 'MAX_VIEWED_BYTES'],
  ['Bytes in an upload to the cockpit', 'hosts/cockpit/uploads.ts', 'MAX_UPLOAD_BYTES'],
  ['Folders in a scan for workspaces', 'hosts/cockpit/scan.ts', 'MAX_SCANNED_FOLDERS'],
  ['Folders of a workspace that update live', 'hosts/cockpit/watch.ts', 'MAX_WATCHED_FOLDERS'],
];

/** NaN for anything but a literal, a power, or the field `key` of an object that holds one. */
function numberOf(node: Node | undefined, key?: string): number {
  if (node?.type === 'Literal') return Number(node.value);
  if (node?.type === 'TSAsExpression') return numberOf(node.expression, key);
  if (node?.type === 'BinaryExpression' && node.operator === '**')
    return numberOf(node.left) ** numberOf(node.right);
  for (const field of node?.type === 'ObjectExpression' ? node.properties : []) {
    if (field.type === 'Property' && 'name' in field.key && field.key.name === key)
      return numberOf(field.value);
  }
  return Number.NaN;
}

async function rowOf([what, file, constant]: Limit): Promise<string[]> {
  const [name = '', key] = constant.split('.');
  const limit = numberOf(declarationOf(await readModule(file), name).value, key);
  if (Number.isNaN(limit)) throw new Error(`${constant} in ${file} is not a plain number.`);
  return [what, limit.toLocaleString('en-US')];
}

export async function limitsPage(): Promise<string[]> {
  return [
    'Input past a limit is refused, or left out, with a message. See also [time and memory](../performance.md).',
    table(['What', 'At most'], await Promise.all(LIMITS.map(rowOf))),
  ];
}
