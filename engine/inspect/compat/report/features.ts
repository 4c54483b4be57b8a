import type { Certainty, Evidence, FeatureUse } from '../../../protocol/compat.ts';
import { plainText } from '../data/bcd.ts';
import { featureOf, parentKey } from '../data/catalog.ts';

/** A finding, or a requirement of a lock. */
export interface Described {
  readonly ref: string;
  readonly key?: unknown;
  readonly title?: unknown;
  readonly certainty?: unknown;
  readonly uses?: unknown;
  readonly evidence?: unknown;
}

/** A name that a programmer would know the feature by. */
export function titleOf(key: string): string {
  const [area = '', group = '', ...names] = key.replace(/_static$/, '').split('.');
  const description = plainText(featureOf(key)?.description ?? '');
  if (area === 'api' || group === 'builtins' || area === 'webassembly') {
    const owner = area === 'api' ? [group] : area === 'webassembly' ? ['WebAssembly'] : [];
    const isDetail = /^[a-z\d]\w*_/.test(names.at(-1) ?? '') && description;
    if (isDetail) return `${titleOf(parentKey(key))}: ${description}`;
    const words = [...owner, ...names];
    const isConstructor = words.length > 1 && words.at(-1) === words.at(-2);
    return isConstructor ? `new ${words.slice(0, -1).join('.')}()` : words.join('.');
  }
  const label = description || (names.at(-1) ?? group).replaceAll('_', ' ');
  if (area === 'javascript') return label;
  if (group === 'elements' && names.length === 1) return `<${names[0]}>`;
  const isTopLevel = names.length === 1 || (group === 'types' && description.endsWith('()'));
  return isTopLevel ? `${area.toUpperCase()} ${label}` : `${titleOf(parentKey(key))}: ${label}`;
}

function mdnUrlOf(key: string): string | undefined {
  return featureOf(key)?.mdn_url ?? (key.includes('.') ? mdnUrlOf(parentKey(key)) : undefined);
}

export function describeFeature(described: Described): FeatureUse {
  const { ref, key, title, uses } = described;
  const evidence = Array.isArray(described.evidence) ? (described.evidence as Evidence[]) : [];
  const certainty: Certainty = described.certainty === 'possible' ? 'possible' : 'certain';
  const isKnown = typeof key === 'string' && featureOf(key);
  return {
    ref,
    title: isKnown ? titleOf(key) : typeof title === 'string' ? title : ref,
    mdnUrl: isKnown ? mdnUrlOf(key) : undefined,
    certainty,
    uses: typeof uses === 'number' ? uses : evidence.length,
    evidence,
  };
}
