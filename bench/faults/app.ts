// A tiny app with a little of everything: a library, a source map, dead code and a WebGL draw.
import { triangleLibrary } from '../../engine/testing/gl-apps.ts';
import { tackle } from '../../engine/testing/tackle.ts';

const LIBRARY = tackle();

const SCRIPT = `function a(e,t){return e<t?e:t}
${LIBRARY['index.js']?.replaceAll('export ', '')}
${triangleLibrary()}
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

const PAGE =
  '<!doctype html><title>App</title><p></p><canvas></canvas><script type="module" src="app.js"></script>';

export const ORIGIN = 'https://app.example';
export const ANSWER = '{"name":"Odile"}';

const VISIT = [
  ['/', 'text/html', PAGE],
  ['/app.js', 'text/javascript', SCRIPT],
  ['/api/me', 'application/json', ANSWER],
].map(([place, mimeType, text]) => ({
  request: { method: 'GET', url: ORIGIN + place },
  response: { status: 200, headers: [], content: { mimeType, text } },
}));

const CLICKS = [{ type: 'click', selectors: [['p']], offsetX: 1, offsetY: 1 }];

export const APP_FILES: Record<string, string> = {
  'visit.har': JSON.stringify({ log: { entries: VISIT } }),
  'clicks.json': JSON.stringify({ title: 'Clicks', steps: CLICKS }),
  'app/index.html': PAGE,
  'app/app.js': `${SCRIPT}//# sourceMappingURL=app.js.map\n`,
  'app/app.js.map': JSON.stringify(MAP),
  ...Object.fromEntries(Object.entries(LIBRARY).map(([file, text]) => [`tackle/${file}`, text])),
};
