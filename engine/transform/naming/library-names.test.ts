import { expect, test } from 'vitest';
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

test('the app imports a library that lies in two files from one index, by its real names', async () => {
  const { code } = await bundleApp(APP);
  const pieces = await splitHoisted({
    source: parse('src/main.js', code, { sourceType: 'module' }),
    isClassic: false,
    namer: new FileNamer('src/main.js', new Set()),
    origins: async () => undefined,
    mayHaveAmd: false,
    librariesOnly: false,
    leftIn: [],
  });
  const files = Object.fromEntries(pieces.files);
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
