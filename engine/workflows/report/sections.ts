import { describeCoverage } from '../../prove/coverage/measure.ts';
import type { ParityState } from '../../protocol/parity.ts';
import { type Verdict, formatIssue, worstVerdict } from '../../protocol/report.ts';
import { countOf } from '../../support/text.ts';
import type { Excerpt, ReportFacts, Totals } from './facts.ts';
import { type Markup, html, table } from './markup.ts';

const SIGNS: Record<Verdict, string> = { green: '✓', yellow: '!', red: '✕' };
const GATE_STAGES = ['verify', 'equiv', 'match', 'parity'];
const MAX_ROWS = 15;

function badge(verdict: Verdict): Markup {
  return html`<span class="badge ${verdict}">${SIGNS[verdict]} ${verdict}</span>`;
}

/** Each stage of the gate on today's code. One that has not seen it is yellow. */
function stagesOf({ status }: ReportFacts): { name: string; verdict: Verdict; summary: string }[] {
  return GATE_STAGES.map((name) => {
    const latest = status.verdicts.find(({ validator, stale }) => validator === name && !stale);
    return { name, verdict: 'yellow', summary: 'Not run on the code as it is now.', ...latest };
  });
}

export function heading(facts: ReportFacts): Markup {
  const { status, parity } = facts;
  const verdict = worstVerdict(stagesOf(facts).map((stage) => stage.verdict));
  return html`<header>
    <p class="quiet">Drydock report, ${new Date().toISOString().slice(0, 10)}</p>
    <h1>${status.name} ${badge(verdict)}</h1>
    <p>${stagesOf(facts).find(({ name }) => name === 'match')?.summary}</p>
    <p>
      ${parity?.coverage ? describeCoverage(parity.coverage) : 'No scenario has run on this code.'}
    </p>
  </header>`;
}

const MEASURES: [string, (totals: Totals) => string][] = [
  ['Own code', ({ ownBytes }) => `${Math.ceil(ownBytes / 1000).toLocaleString('en')} kB`],
  ['Own files', ({ files }) => files.toLocaleString('en')],
  [
    'Library code, set apart',
    ({ vendorBytes }) => `${Math.ceil(vendorBytes / 1000).toLocaleString('en')} kB`,
  ],
  [
    'Mangled names',
    (totals) =>
      `${totals.mangledDeclarations.toLocaleString('en')} (${Math.round(totals.mangledRatio * 100)}%)`,
  ],
];

function excerpt(found: Excerpt | undefined): Markup | undefined {
  return (
    found &&
    html`<figure>
      <pre>${found.text}</pre>
      <figcaption>${found.file}</figcaption>
    </figure>`
  );
}

export function beforeAndAfter({ before, after, excerpts }: ReportFacts): Markup {
  const rows = MEASURES.map(([name, show]) => [
    name,
    before ? show(before) : 'not measured',
    show(after),
  ]);
  return html`<h2>Before and after</h2>
    ${table(['Measure', 'As deployed', 'Now'], rows)}
    <div class="pair">${excerpt(excerpts.before)}${excerpt(excerpts.after)}</div>`;
}

export function steps({ restore }: ReportFacts): Markup | undefined {
  const rows = restore?.steps.map(({ name, outcome, summary, reason }) => [
    name,
    outcome,
    summary ?? reason,
  ]);
  return (
    rows &&
    html`<h2>What was done</h2>
      ${table(['Step', 'Outcome', 'Result'], rows)}`
  );
}

function stateFigure({ pictures }: ReportFacts, state: ParityState): Markup | undefined {
  const { donor, candidate = donor } = state.pictures;
  if (!pictures.has(donor) || !pictures.has(candidate)) return undefined;
  const shown =
    candidate === donor
      ? [['Donor and candidate, pixel for pixel', donor]]
      : [
          ['Donor', donor],
          ['Candidate', candidate],
        ];
  return html`${shown.map(
    ([side, file = '']) =>
      html`<figure>
        <img src="${pictures.get(file)}" alt="${side} at ${state.name}" />
        <figcaption>${state.name}: ${state.pictures.candidate ? side : 'Donor only'}</figcaption>
      </figure>`,
  )}`;
}

export function proved(facts: ReportFacts): Markup {
  const stages = stagesOf(facts).map(({ name, verdict, summary }) => [
    name,
    badge(verdict),
    summary,
  ]);
  const states = facts.parity?.states ?? [];
  const rows = states.map(
    ({ scenario, name, verdict, differences, minor = [], gaps = [], unstable }) => [
      `${scenario}: ${name}`,
      badge(verdict),
      [...differences, ...minor, ...unstable]
        .map(({ message }) => message)
        .concat(gaps)
        .join(' '),
    ],
  );
  return html`<h2>What was proved</h2>
    ${table(['Check', 'Verdict', 'Result'], stages)}
    ${
      states.length > 0 &&
      html`<p>
          Donor and candidate were compared at ${countOf(states.length, 'state')} in Chromium
          ${facts.parity?.browser}: pixels, WebGL calls, text, controls, errors, requests and
          storage.
        </p>
        ${facts.holdsData && html`<p>The screens show recorded data, so they are left out here.</p>`}
        <div class="pair">${states.map((state) => stateFigure(facts, state))}</div>
        <details>
          <summary>Every state</summary>
          ${table(['State', 'Verdict', 'Difference'], rows)}
        </details>`
    }`;
}

export function notProved({ parity, restore }: ReportFacts): Markup {
  const coverage = parity?.coverage;
  const unrun = (coverage?.files ?? [])
    .map(({ file, totalFunctions, ranFunctions }) => ({
      file,
      totalFunctions,
      count: totalFunctions - ranFunctions,
    }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count);
  const lacking = parity?.unanswered?.filter(({ toBackEnd }) => toBackEnd).length ?? 0;
  const limits = [
    'Code that does not match the donor, beyond what the scenarios ran of it. `drydock match` lists it.',
    'Other browsers, screen sizes and GPUs, sound, and any server: the page had no network.',
    ...(lacking > 0
      ? [`What the app does with the answers to ${countOf(lacking, 'request')} that had none.`]
      : []),
    ...(parity?.scenarios ?? []).map(
      ({ name, masks, tolerance }) =>
        `In ${name}: masks ${masks.map((mask) => JSON.stringify(mask)).join(', ') || 'none'}; ` +
        `tolerance ${tolerance.pixels} pixels and ${tolerance.colour} colour steps.`,
    ),
  ];
  const leftOut = (restore?.steps ?? []).flatMap((step) =>
    (step.leftOut ?? []).map(({ name, reason }) => [step.name, name, reason]),
  );
  const changed = coverage?.changedNotRun ?? [];
  return html`<h2>What was not proved</h2>
    <ul>
      ${limits.map((limit) => html`<li>${limit}</li>`)}
    </ul>
    ${
      unrun.length > 0 &&
      table(
        ['File', 'Functions that never ran'],
        unrun
          .slice(0, MAX_ROWS)
          .map(({ file, count, totalFunctions }) => [file, `${count} of ${totalFunctions}`]),
      )
    }
    ${
      changed.length > 0 &&
      html`<details>
        <summary>
          ${countOf(coverage?.changedNotRunCount ?? 0, 'changed function')} that never ran
        </summary>
        <pre>${changed.map(formatIssue).join('\n')}</pre>
      </details>`
    }
    ${
      leftOut.length > 0 &&
      html`<details>
        <summary>What the restore left out</summary>
        ${table(['Step', 'Part', 'Reason'], leftOut)}
      </details>`
    }`;
}
