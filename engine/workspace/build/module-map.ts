// site.modules.json: how the files of a module table are packed. vite.site-tables.js describes each field.
import path from 'node:path';
import { z } from 'zod';
import { readJsonIfExists } from '../../support/json.ts';
import type { Workspace } from '../layout.ts';

export const MODULE_MAP_FILE = 'site.modules.json';

/** What a script says in the place of a factory. */
export const PLACEHOLDER = '$module';

/** The names that the build gives a value. */
export const PACKED_GLOBALS = [PLACEHOLDER, 'require', 'module', 'exports'];

const code = z.string();

const importSchema = z
  .looseObject({ request: code, load: code, inline: code, default: code, call: code, lazy: code })
  .partial();

const handoverSchema = z.looseObject({
  code,
  atEnd: z.boolean().optional(),
  inline: z.array(z.string()).optional(),
  read: code.optional(),
});

const packingSchema = z.looseObject({
  bundler: z.enum(['webpack', 'turbopack', 'browserify', 'metro', 'amd']),
  id: z.union([z.string(), z.number()]).optional(),
  partOf: z.string().optional(),
  form: z.enum(['arrow', 'function', 'method', 'exported', 'amd', 'system']).optional(),
  parameters: z.array(z.string()).optional(),
  strict: z.boolean().optional(),
  var: z.boolean().optional(),
  imports: z.record(z.string(), importSchema).optional(),
  exports: z.record(z.string(), z.string()).optional(),
  open: z.boolean().optional(),
  value: z.boolean().optional(),
  start: z.array(code).optional(),
  afterImports: z.record(z.string(), z.array(code)).optional(),
  handovers: z.array(handoverSchema).optional(),
  arity: z.number().optional(),
  idleSetter: code.optional(),
  inline: z.array(z.string()).optional(),
});

const moduleMapSchema = z.looseObject({ modules: z.record(z.string(), packingSchema) });

export type ImportPacking = z.infer<typeof importSchema>;
export type Handover = z.infer<typeof handoverSchema>;
export type Packing = z.infer<typeof packingSchema>;
export type Packings = Record<string, Packing>;

/** By file. Empty for a project with no module table. */
export async function readPackings({
  candidateRoot,
}: Pick<Workspace, 'candidateRoot'>): Promise<Packings> {
  const file = path.join(candidateRoot, MODULE_MAP_FILE);
  return (await readJsonIfExists(file, moduleMapSchema))?.modules ?? {};
}

/** One line for each file, which keeps a large map short and its diffs plain. */
export function formatPackings(packings: Packings): string {
  const rows = Object.entries(packings)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([file, packing]) => `    ${JSON.stringify(file)}: ${JSON.stringify(packing)}`);
  return `{\n  "schemaVersion": "drydock-modules/v1",\n  "modules": {\n${rows.join(',\n')}\n  }\n}\n`;
}
