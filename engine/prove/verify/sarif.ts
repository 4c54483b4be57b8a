import { pathToFileURL } from 'node:url';
import type { SarifLog, VerifyIssue, VerifyReport } from '../../protocol/verify.ts';
import { VERSION } from '../../support/installation.ts';

/** The report as SARIF 2.1.0, with one rule for each check. */
export function toSarif({ checks, workspaceRoot }: VerifyReport): SarifLog {
  const rules = checks.map(({ id, name, title }) => ({
    id: name,
    name: id,
    shortDescription: { text: title },
  }));
  const results = checks.flatMap(({ name, issues }, ruleIndex) =>
    issues.map((issue) => ({
      ruleId: name,
      ruleIndex,
      level: issue.severity === 'red' ? 'error' : 'warning',
      message: { text: issue.message },
      locations: locationsOf(issue),
      partialFingerprints: { 'drydock/v1': issue.fingerprint },
    })),
  );
  const toolExecutionNotifications = checks.flatMap(({ name, skipped }) =>
    skipped === undefined
      ? []
      : [{ level: 'warning', message: { text: `${name} was skipped. ${skipped}` } }],
  );
  const run = {
    tool: { driver: { name: 'drydock verify', version: VERSION, rules } },
    originalUriBaseIds: { WORKSPACE: { uri: pathToFileURL(`${workspaceRoot}/`).href } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    columnKind: 'utf16CodeUnits',
    results,
  };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [run],
  };
}

function locationsOf({ file, line, column }: VerifyIssue): object[] {
  if (file === undefined) return [];
  const uri = file.split('/').map(encodeURIComponent).join('/');
  const region = line === undefined ? undefined : { startLine: line, startColumn: column };
  return [{ physicalLocation: { artifactLocation: { uri, uriBaseId: 'WORKSPACE' }, region } }];
}

export function hasErrors({ runs }: SarifLog): boolean {
  return runs.some(({ results }) => results.some(({ level }) => level === 'error'));
}
