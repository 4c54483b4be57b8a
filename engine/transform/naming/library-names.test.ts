import { expect, test } from 'vitest';
import { formatSource } from '../../code/format.ts';
import { parse } from '../../code/parse.ts';
import { makeWorkspace } from '../../testing/fixtures.ts';
import { bundleApp } from '../../testing/vendor-apps.ts';
import { FileNamer } from '../modules/file-namer.ts';
import { splitHoisted } from '../modules/hoisted/split.ts';
import { planEvidenceNames } from './evidence-names.ts';

const APP = `
import { Box3, Vector3 } from 'three';
import 'data:text/javascript,globalThis.harbour = { berths: ["north quay", "south quay"], pilot: "aboard" };';
import { OrbitControls } from 'three/examples/jsm/controls/OrbitControls.js';
const hold = new Box3(new Vector3(), new Vector3(1, 2, 3));
globalThis.ship = [hold, new Box3(), new OrbitControls(helm), new OrbitControls(mast)];
`;

async function splitApp(app) {
  const { code } = await bundleApp(app);
  const pieces = await splitHoisted({
    source: parse('src/main.js', await formatSource('main.js', code), { sourceType: 'module' }),
    isClassic: false,
    namer: new FileNamer('src/main.js', new Set()),
    origins: async () => undefined,
    mayHaveAmd: false,
    librariesOnly: false,
    leftIn: [],
  });
  return Object.fromEntries(pieces.files);
}

test('the app imports a library that lies in two files from one index, by its real names', async () => {
  const files = await splitApp(APP);
  const holder = Object.keys(files).find((file) => files[file].includes('north quay'));
  expect(holder).not.toContain('vendor');

  const { edits } = await planEvidenceNames(await makeWorkspace({ files }), {
    librariesOnly: true,
  });
  const user = Object.keys(files).find((file) => files[file].includes('globalThis.ship'));
  const imports = /import \{([^}]*)\} from "\.+\/vendor\/three\/index\.js"/;
  expect(String(edits.get(user))).toMatch(imports);
  const [, names] = imports.exec(String(edits.get(user)));
  expect(names.match(/\w+/g).sort()).toEqual(['Box3', 'OrbitControls', 'Vector3']);
  expect(String(edits.get('src/vendor/three/index.js')).match(/^export .* from /gm)).toHaveLength(
    2,
  );
});

const REACT_APP = `
import { useState } from 'react';
import { createRoot } from 'react-dom/client';
import { create } from 'zustand';
import { jsx } from 'react/jsx-runtime';
const useBerths = create(() => ({ berth: 'north quay' }));
const Berth = () => jsx('p', { children: [useState(0)[0], useBerths().berth] });
createRoot(document.body).render(jsx(Berth, { store: create(() => ({})) }));
`;

test('a CommonJS package is imported from its own folder, by the name that it goes by', async () => {
  const files = await splitApp(REACT_APP);
  const { edits } = await planEvidenceNames(await makeWorkspace({ files }), {
    librariesOnly: true,
  });
  const own = Object.keys(files)
    .filter((file) => !file.includes('vendor'))
    .map((file) => String(edits.get(file) ?? files[file]))
    .join('');
  const imports = [...own.matchAll(/import \{([^}]*)\} from "[./]+vendor\/([\w-]+)/g)].flatMap(
    ([, names, folder]) => names.match(/\w+/g).map((name) => `${folder} ${name}`),
  );
  expect(new Set(imports)).toEqual(
    new Set(['react React', 'react jsxRuntime', 'react-dom ReactDOM', 'zustand create']),
  );
  expect(own).not.toContain('react.transitional.element');
});
