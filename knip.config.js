import fs from 'node:fs';

/** Workers load an analyser by its name, so no import leads to one. */
const analysers = fs
  .globSync('engine/**/*.ts')
  .filter((file) => /^export (const|function) analyse\b/m.test(fs.readFileSync(file, 'utf8')))
  .map((file) => file.replaceAll('\\', '/'));

export default {
  entry: [
    ...analysers,
    'engine/api/*.ts',
    '{bench,engine}/**/*{.page,-child,-process,-work,-worker}.ts',
    'engine/testing/killed-merge.ts',
    'bench/faults/{call,saboteur}.ts',
    '{bench,engine/hosts/cli,scripts/make-signatures}/main.ts',
    'bench/{performance,suites}/*.ts',
    'electron/{main,preload,page-host}.ts',
    'renderer/main.tsx',
    'scripts/*.{js,ts}',
    'scripts/reference/pages.ts',
  ],
  project: ['{bench,bin,e2e,electron,engine,renderer,scripts}/**/*.{js,ts,tsx}', '!bench/known/**'],
  ignoreExportsUsedInFile: true,
  // A public function may have two names.
  exclude: ['duplicates'],
  // Each is named in a style sheet, the sample, or a path that is worked out at run time.
  ignoreDependencies: [
    '@angular/compiler',
    '@cyclonedx/cyclonedx-library',
    '@fontsource-variable/inter',
    '@mdn/browser-compat-data',
    '@types/three',
    '@vue/compiler-sfc',
    '@wakaru/cli',
    'three',
  ],
  // A benchmark fetches its peers for itself, and a test starts a program that is not there.
  ignoreIssues: { 'bench/**': ['unlisted'] },
  ignoreBinaries: ['no-such-node'],
};
