import type { VerifyCheck, VerifyIssue } from '../../engine/protocol/verify.ts';

export type IssueRow =
  | { readonly key: string; readonly file: string; readonly count: number }
  | { readonly key: string; readonly check: VerifyCheck; readonly issue: VerifyIssue };

/** A heading for each file, then its issues by place. Files with a failure come first. */
export function groupByFile(checks: readonly VerifyCheck[], search: string): IssueRow[] {
  const needle = search.trim().toLowerCase();
  const files = new Map<string, { check: VerifyCheck; issue: VerifyIssue }[]>();
  for (const check of checks) {
    for (const issue of check.issues) {
      const file = issue.file ?? 'Workspace';
      if (!`${file} ${issue.message}`.toLowerCase().includes(needle)) continue;
      const found = files.get(file) ?? [];
      files.set(file, found);
      found.push({ check, issue });
    }
  }
  const groups = Array.from(files, ([file, found]) => ({
    file,
    found: found.sort(
      ({ issue: a }, { issue: b }) =>
        (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    ),
    fails: found.some(({ issue }) => issue.severity === 'red'),
  }));
  return groups
    .sort((a, b) => Number(b.fails) - Number(a.fails) || a.file.localeCompare(b.file))
    .flatMap(({ file, found }) => [
      { key: file, file, count: found.length },
      ...found.map((row, index) => ({ key: `${file}\n${index}`, ...row })),
    ]);
}
