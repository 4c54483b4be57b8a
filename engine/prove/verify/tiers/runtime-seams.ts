import { countOf } from '../../../support/text.ts';
import type { NamedPlace } from '../facts/types.ts';
import { candidateGlobals, isNodeGlobal, isPlatformGlobal } from '../globals.ts';
import type { Script } from '../scripts.ts';
import type { Finding, Tier } from '../tier.ts';

const USUAL_BRIDGE =
  /^src\/(modules\/runtime-host\/index|bridge-access-runtime|runtime-host)\.\w+$/;
const POSSIBLE_BRIDGE = /^src\/(.*\/)?(runtime-host|bridge|runtime)\.\w+$/;

export const runtimeSeams: Tier = {
  id: '1b',
  name: 'tier1.runtime-seams',
  title: 'Runtime seams',
  severity: 'yellow',
  needsSyntax: true,
  async check(context) {
    const scripts = (await context.scripts()).filter(({ file }) => file.startsWith('src/'));
    const bridges = findBridges(scripts);
    if (bridges.length === 0) {
      return {
        skipped:
          'No runtime-host bridge was detected. No action is needed unless one was expected.',
      };
    }
    const bridged = new Set(bridges.flatMap(({ facts }) => facts?.published ?? []));
    const declared = await candidateGlobals(context);
    const host = bridges.map(({ file }) => file).join(', ');
    const unclear = bridges.flatMap(unclearPublications);

    const judge = (file: string, { name, line, column }: NamedPlace): Finding[] => {
      if (bridged.has(name)) {
        const message = `bridged: ${name} comes from ${host} as a global. Import it instead.`;
        return [{ file, line, column, message, key: `bridged ${name}` }];
      }
      if (declared.has(name) || isPlatformGlobal(name) || isNodeGlobal(name)) return [];
      const doubt = unclear.length > 0 ? ', as far as it is understood' : '';
      const message = `missing: Cannot find name '${name}'. ${host} does not publish it${doubt}.`;
      return [{ file, line, column, message, key: `missing ${name}` }];
    };
    const seams = scripts.flatMap(({ file, facts }) => {
      const free = (facts?.free ?? []).filter((use) => use.unguarded || bridged.has(use.name));
      const needs = new Map([...free, ...(facts?.ambient ?? [])].map((use) => [use.name, use]));
      return [...needs.values()].flatMap((use) => judge(file, use));
    });
    return {
      findings: [...unclear, ...seams],
      summary: `${host} publishes ${countOf(bridged.size, 'name')}`,
    };
  },
};

function findBridges(scripts: readonly Script[]): Script[] {
  const publishers = scripts.filter(({ facts }) => facts?.bridge);
  const usual = publishers.filter(({ file }) => USUAL_BRIDGE.test(file));
  return usual.length > 0 ? usual : publishers.filter(({ file }) => POSSIBLE_BRIDGE.test(file));
}

function unclearPublications({ file, facts }: Script): Finding[] {
  const message =
    'The bridge is only partially understood: the names published here are computed. Spell them out.';
  return (facts?.bridge?.unclear ?? []).map((place) => ({ file, ...place, message }));
}
