import { z } from 'zod';
import type { GatedChangeResult } from '../change.ts';
import { browserFields, operation, resultOf, workspaceField } from '../operation.ts';

export interface BindingPlace {
  readonly file: string;
  readonly name: string;
  /** `const`, `function`, `param` and so on. */
  readonly kind: string;
  /** Where it is declared, in UTF-16 units. */
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

export interface FoundBinding extends BindingPlace {
  readonly uses: number;
  readonly isTopLevel: boolean;
  /** The code around its declaration. */
  readonly excerpt: string;
}

export interface BindingSearch {
  /** Outer and much-used ones first. */
  readonly bindings: readonly FoundBinding[];
  readonly total: number;
}

export interface RenameResult extends Omit<GatedChangeResult, 'outcome'> {
  /** `skipped` means that the rename could not be shown to be safe, and nothing was tried. */
  readonly outcome: GatedChangeResult['outcome'] | 'skipped';
  readonly applied: readonly (BindingPlace & { readonly to: string })[];
  readonly skipped: readonly (BindingPlace & { readonly code: string; readonly reason: string })[];
  readonly notes: readonly string[];
}

export interface RelocationResult extends GatedChangeResult {
  /** Each symbol that is in another file afterwards. */
  readonly moved: readonly { readonly name: string; readonly from: string; readonly to: string }[];
}

export interface TreeShakePass {
  readonly pass: number;
  /** Places are those in the text that the pass started from. */
  readonly removed: readonly BindingPlace[];
  readonly bytesBefore: number;
  readonly bytesAfter: number;
}

export interface TreeShakeResult extends GatedChangeResult {
  readonly passes: readonly TreeShakePass[];
  /** Absolute: the file that was asked for, or else the largest script. */
  readonly bundlePath: string;
  readonly snapshotTag?: string;
}

const dryRun = z.boolean().default(false).describe('show the diff and change nothing');

export const codemodOperations = {
  'codemod.findBindings': operation({
    summary: 'Find the bindings that have a name',
    input: z.object({ workspace: workspaceField, name: z.string().min(1) }),
    result: resultOf<BindingSearch>(),
  }),
  rename: operation({
    summary: 'Rename a binding, in every module that uses it',
    command: { names: ['rename'], positionals: ['workspace', 'from', 'to'] },
    input: z.object({
      workspace: workspaceField,
      from: z.string().min(1).describe('the name that it has now'),
      to: z.string().min(1).describe('the new name'),
      file: z
        .string()
        .optional()
        .meta({ description: 'a file that declares or imports it', valueName: 'path' }),
      line: z.number().int().min(1).optional().describe('the line that declares it'),
      offset: z.number().int().min(0).optional().describe('its declaration, in UTF-16 units'),
      all: z.boolean().default(false).describe('rename every binding that matches'),
      aliases: z
        .boolean()
        .default(false)
        .describe('also rename what it is exported and imported as'),
      dryRun,
      ...browserFields,
    }),
    result: resultOf<RenameResult>(),
  }),
  move: operation({
    summary: 'Move a top-level declaration to another file, and update its imports',
    command: { names: ['move'], positionals: ['workspace', 'name', 'to'] },
    input: z.object({
      workspace: workspaceField,
      name: z.string().min(1).describe('the name that it declares'),
      to: z.string().min(1).describe('a script under src/, which may be new'),
      file: z
        .string()
        .optional()
        .meta({ description: 'the file that declares it, if several do', valueName: 'path' }),
      with: z.array(z.string()).optional().meta({
        description: 'other declarations of that file to take along',
        valueName: 'names',
        commaSeparated: true,
      }),
      dryRun,
      ...browserFields,
    }),
    result: resultOf<RelocationResult>(),
  }),
  split: operation({
    summary: 'Move declarations of one file into new files',
    command: { names: ['split'], positionals: ['workspace', 'file'] },
    input: z.object({
      workspace: workspaceField,
      file: z.string().min(1).describe('the script to split'),
      into: z
        .array(
          z.string().regex(/^[^=]+=[^=]*[^=,\s][^=]*$/, 'Write it as src/cart.js=Cart,addItem'),
        )
        .min(1)
        .meta({ description: 'a new file and its declarations', valueName: 'path=names' }),
      dryRun,
      ...browserFields,
    }),
    result: resultOf<RelocationResult>(),
  }),
  renameFile: operation({
    summary: 'Rename or move a file under src/, and update all that names it',
    command: { names: ['rename-file'], positionals: ['workspace', 'from', 'to'] },
    input: z.object({
      workspace: workspaceField,
      from: z.string().min(1).describe('the path that it has now'),
      to: z.string().min(1).describe('the new path'),
      dryRun,
      ...browserFields,
    }),
    result: resultOf<RelocationResult>(),
  }),
  'vendor.treeShake': operation({
    summary: 'Remove code that nothing can reach',
    command: { names: ['vendor tree-shake', 'tree-shake'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      bundle: z
        .string()
        .optional()
        .meta({ description: 'only this script (default: all under src/)', valueName: 'path' }),
      iterate: z.boolean().default(false).describe('repeat until a pass removes nothing'),
      keep: z
        .array(z.string())
        .optional()
        .meta({ description: 'names to keep', valueName: 'names', commaSeparated: true }),
      preSnapshotTag: z
        .string()
        .optional()
        .meta({ description: 'first save the candidate under this git tag', valueName: 'tag' }),
      dryRun,
      ...browserFields,
    }),
    result: resultOf<TreeShakeResult>(),
  }),
};
