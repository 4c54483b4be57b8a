// Pages that stand in an app's way, and working apps that look a little like them.

const show = (html: string): string => `document.body.innerHTML = ${JSON.stringify(html)};`;
const page = (script: string, body = ''): string =>
  `<!doctype html><meta charset="utf-8"><title>App</title><body>${body}<script>${script}</script>`;
const showing = (html: string): string => page(show(html));
const afterNoData = (html: string): string =>
  page(`fetch('/api/data').then((r) => r.json()).catch(() => { ${show(html)} })`);

const NAV = `<div>${['Home', 'Orders', 'People', 'Reports', 'Settings']
  .map((name) => `<a href="#${name}">${name}</a> <button>New in ${name}</button>`)
  .join(' ')}</div>`;
const PROSE = `<p>${'Orders placed before noon leave the warehouse on the same day. '.repeat(14)}</p>`;
const RING = `<style>@keyframes a { to { transform: rotate(1turn) } }</style>
  <div style="width:30px;height:30px;border:4px dotted;border-radius:50%;animation:a 1s infinite"></div>`;
const FORM = '<form><input name="u"><input type="password"><button>Mewngofnodi</button></form>';
const cover = (html: string): string =>
  `<div style="position:fixed;inset:0;background:#fff;display:grid;place-content:center">${html}</div>`;
const PAINT = `const pen = document.querySelector('canvas').getContext('2d'); pen.fillRect(9, 9, 400, 300);`;
const CANVAS = '<canvas width="900" height="500"></canvas>';

/** Each with the kind of doubt that it must raise. */
export const STALLED_PAGES: readonly (readonly [name: string, kind: string, html: string])[] = [
  ['a not-found screen under a menu', 'not-found', showing(`${NAV}<h1>Seite nicht gefunden</h1>`)],
  [
    'a router that knows only /, in Welsh',
    'not-found',
    page(`document.body.textContent = location.pathname === '/' ? 'Croeso' : 'Heb ei ganfod'`),
  ],
  ['an error boundary', 'error', showing(`${NAV}<h2>Something went wrong</h2>${PROSE}`)],
  ['an error boundary, in Welsh', 'error', page(`console.error('caught'); ${show('Gwall')}`)],
  ["a proxy's error page", 'error', '<h1>502 Bad Gateway</h1>'],
  ['missing data, in Welsh', 'error', afterNoData('<p>Aeth rhywbeth o’i le</p>')],
  ['missing data under a menu', 'error', afterNoData(`${NAV}<p role="alert">Dim data</p>`)],
  [
    'an error in a frame',
    'error',
    page(
      '',
      '<iframe src="/an-error-boundary.html" style="position:fixed;inset:0;width:100%;height:100%"></iframe>',
    ),
  ],
  ['an empty shell', 'error', afterNoData(`<nav>${NAV}</nav><footer>${PROSE}</footer>`)],
  [
    'an error on a canvas',
    'error',
    page(`${PAINT} pen.fillText('Failed to load', 500, 99)`, CANVAS),
  ],
  ['a spinner with no name', 'loading', showing(RING)],
  ['a loader over a canvas', 'loading', page(PAINT, CANVAS + cover('Chargement…'))],
  [
    'a socket that never connects',
    'loading',
    page(
      `new WebSocket('ws://' + location.host); ${show(`<p>Reconnecting (3)</p>${NAV}${PROSE}`)}`,
    ),
  ],
  ['a sign-in form, in Welsh', 'sign-in', showing(FORM)],
  ['a sign-in form over the app', 'sign-in', showing(NAV + PROSE + cover(FORM))],
  ['single sign-on', 'sign-in', showing('<h1>Acme</h1><button>Continue with Google</button>')],
  ['a way out to a sign-in host', 'left', page(`location = 'https://id.example/authorize'`)],
  ['a script that throws under a full page', 'script', page('null.start()', NAV + PROSE)],
  ['a script that is missing', 'script', `${page('', PROSE)}<script src="gone.js"></script>`],
];

export const WORKING_PAGES: readonly (readonly [name: string, html: string])[] = [
  ['one word', showing('ready')],
  ['a small spinner in an app', showing(NAV + RING + PROSE)],
  ['a password field in an app', showing(NAV + FORM + PROSE)],
  ['a list of errors', showing(`${NAV}<h1>Log</h1><p>404 Not Found</p><p>Error: disk</p>${PROSE}`)],
  ['a game whose beacon fails', page(`${PAINT} fetch('https://stats.example/hit')`, CANVAS)],
  [
    'a canvas that has loaded',
    page(`${PAINT} pen.fillText('Loading…', 9, 9); pen.fillRect(0, 0, 800, 500)`, CANVAS),
  ],
  [
    'a request that works when it is tried again',
    page(`fetch('/', { method: 'PUT' }).then(() => fetch('/')).then(() => { ${show('ready')} })`),
  ],
  ['a slow start', page(`setTimeout(() => { ${show('<h1>Orders</h1>')} }, 4000)`, 'Loading…')],
];
