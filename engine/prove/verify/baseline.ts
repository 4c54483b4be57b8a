import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { formatIssue } from '../../protocol/report.ts';
import type { VerifyCheck, VerifyIssue, VerifyReport } from '../../protocol/verify.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, unlessMissing } from '../../support/files.ts';
import { readJson } from '../../support/json.ts';
import { describeSkip, jsonParseLimit } from './json-limits.ts';
import { judgeCheck, judgeChecks } from './report.ts';

const knownIssueSchema = z.union([
  z.string(),
  z.looseObject({
    message: z.string(),
    file: z.string().optional(),
    fingerprint: z.string().optional(),
    severity: z.string().optional(),
  }),
]);

const baselineSchema = z.looseObject({
  generatedAt: z.string().optional(),
  checks: z.array(
    z.looseObject({
      id: z.string().optional(),
      name: z.string().optional(),
      issues: z.array(knownIssueSchema).default([]),
    }),
  ),
});

export type Baseline = z.infer<typeof baselineSchema>;
type KnownIssue = z.infer<typeof knownIssueSchema>;

/** A relative path is looked for in the current folder first, then in the workspace. */
export async function locateBaseline(root: string, given: string): Promise<string> {
  const inWorkspace = path.resolve(root, given);
  return !(await exists(given)) && (await exists(inWorkspace)) ? inWorkspace : given;
}

export async function readBaseline(file: string): Promise<Baseline> {
  if (((await unlessMissing(fs.stat(file)))?.size ?? 0) > jsonParseLimit()) {
    throw new DrydockError('too-large', describeSkip(file, jsonParseLimit()));
  }
  return readJson(file, baselineSchema, 'Give a report from `--json` or `--write-result`.');
}

/** Sets `isNew` on every issue. An issue that the baseline has once and the report twice is new once. */
export function markNewIssues(report: VerifyReport, baseline: Baseline): VerifyReport {
  const checks = report.checks.map((check): VerifyCheck => {
    const earlier = baseline.checks.filter(
      ({ id, name }) => id === check.id || name === check.name,
    );
    const known = new Map<string, number>();
    for (const key of earlier.flatMap(({ issues }) => issues.map(keyOf))) {
      known.set(key, (known.get(key) ?? 0) + 1);
    }
    const takeKnown = (issue: VerifyIssue): boolean =>
      [keyOf(issue), keyOf(formatIssue(issue))].some((key) => {
        const left = known.get(key) ?? 0;
        known.set(key, left - 1);
        return left > 0;
      });
    return {
      ...check,
      issues: check.issues.map((issue) => ({ ...issue, isNew: !takeKnown(issue) })),
    };
  });
  return { ...report, checks };
}

/** Keeps only the new issues, and judges the report by them. */
export function applyBaseline(
  report: VerifyReport,
  baseline: Baseline,
  file: string,
): VerifyReport {
  const checks = markNewIssues(report, baseline).checks.map((check) =>
    judgeCheck({ ...check, issues: check.issues.filter(({ isNew }) => isNew) }),
  );
  const judged = judgeChecks(checks);
  const knownIssues = report.counts.issues - judged.counts.issues;
  return { ...report, ...judged, baseline: { path: file, knownIssues } };
}

/** A warning that has become a failure is news, so the severity is part of the key. */
function keyOf(issue: KnownIssue | VerifyIssue): string {
  if (typeof issue === 'string') return issue.replace(/:\d+(:\d+)?(?=: )/, '');
  const { file, message, fingerprint, severity } = issue;
  return fingerprint ? `${severity} ${fingerprint}` : formatIssue({ file, message });
}
