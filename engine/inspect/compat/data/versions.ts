/** The release that `"114"` or `"≤79"` names. Undefined for `"preview"`, true, false and null. */
export function releaseOf(version: unknown): string | undefined {
  return typeof version === 'string' ? /^(?:≤|<=)?(\d+(?:\.\d+)*)$/.exec(version)?.[1] : undefined;
}

/** Release order: 9 comes before 10, and 15.4 before 15.10. */
export function compareVersions(first: string, second: string): number {
  const left = first.split('.');
  const right = second.split('.');
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = Number(left[index] ?? 0) - Number(right[index] ?? 0);
    if (difference) return difference;
  }
  return 0;
}

export function newestVersion(versions: readonly (string | null | undefined)[]): string | null {
  let newest: string | null = null;
  for (const version of versions) {
    if (version && (newest === null || compareVersions(version, newest) > 0)) newest = version;
  }
  return newest;
}
