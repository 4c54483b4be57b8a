// A tiny app with a little of everything: a library, a source map, dead code and a WebGL draw.
import { triangleLibrary } from '../../engine/testing/gl-apps.ts';
import { tackle } from '../../engine/testing/tackle.ts';

const LIBRARY = tackle();

const SCRIPT = `${LIBRARY['index.js']?.replaceAll('export ', '')}
${triangleLibrary()}
function a(e,t){return e<t?e:t}
function unused(){return 1}
document.querySelector('p').textContent=a(new Rope(30).splice(new Rope(8)).coil(),50)+new Winch(new Rope(2)).haul(1);
setUp(document.querySelector('canvas')).draw();
`;

const MAP = {
  version: 3,
  sources: ['src/least.js'],
  sourcesContent: ['export const least = 1;\n'],
  mappings: 'AAAA',
};

export const APP_FILES: Record<string, string> = {
  'app/index.html':
    '<!doctype html><title>App</title><p></p><canvas></canvas><script type="module" src="app.js"></script>',
  'app/app.js': `${SCRIPT}//# sourceMappingURL=app.js.map\n`,
  'app/app.js.map': JSON.stringify(MAP),
  ...Object.fromEntries(Object.entries(LIBRARY).map(([file, text]) => [`tackle/${file}`, text])),
};
