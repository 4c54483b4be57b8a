/** A valid source map that holds these sources, by name. */
export function mapOf(sources: Record<string, string | null>, fields: object = {}) {
  return JSON.stringify({
    version: 3,
    sources: Object.keys(sources),
    sourcesContent: Object.values(sources),
    mappings: '',
    ...fields,
  });
}
