export * from '../transform/codemod/index.ts';
export * from '../workflows/cleanup/index.ts';
export * from '../workflows/merge/index.ts';

export * from '../transform/vendor/index.ts';
