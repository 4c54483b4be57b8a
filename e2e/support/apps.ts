export const COUNTER_SCRIPT = `let count = 0;
const button = document.querySelector('button');
button.addEventListener('click', () => {
  count += 1;
  button.textContent = 'Count ' + count;
});
`;

export function counterPage(script: string, title = 'Counter') {
  return `<!doctype html><meta charset="utf-8"><title>${title}</title><h1>${title}</h1>
<button style="position: fixed; inset: 30%; font-size: 40px">Count 0</button>
<script type="module" src="${script}"></script>`;
}

/** A donor, and a candidate that matches it. */
export const COUNTER = {
  donor: { 'index.html': counterPage('app.js'), 'app.js': COUNTER_SCRIPT },
  files: { 'index.html': counterPage('/src/app.js'), 'src/app.js': COUNTER_SCRIPT },
};
