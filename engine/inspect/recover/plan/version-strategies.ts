import type { RecoveredSource } from '../maps/sources.ts';

export interface PackageEvidence {
  readonly name: string;
  /** The package's recovered files. */
  readonly files: readonly RecoveredSource[];
  /** The paths of all its sources, with or without text. */
  readonly paths: readonly string[];
  /** The app's own package.json files, recovered or deployed. */
  readonly manifests: readonly {
    readonly file: string;
    readonly ranges: Readonly<Record<string, string>>;
  }[];
}

export interface VersionMatch {
  readonly version: string;
  /** The file that says so. */
  readonly evidence: string;
}

export interface VersionStrategy {
  readonly id: string;
  /** The lowest that matches wins. Below 100 is metadata, then heuristics, and from 900 fallbacks. */
  readonly precedence: number;
  readonly packageScope: RegExp;
  readonly description: string;
  matcher(evidence: PackageEvidence): VersionMatch | undefined;
}

const ANY = /./;
const VERSION = String.raw`(\d+\.\d+\.\d+(?:-[a-z]+(?:\.\d+)?)?)`;
const BANNER_LENGTH = 600;

function escape(text: string): string {
  return text.replace(/[^\w-]/g, '\\$&');
}

function search(
  files: readonly RecoveredSource[],
  pattern: RegExp,
  length?: number,
): VersionMatch[] {
  return files.flatMap(({ content, relativePath }) => {
    const version = pattern.exec(content.slice(0, length))?.[1];
    return version ? [{ version, evidence: relativePath }] : [];
  });
}

/** A heuristic that finds two different versions has found neither. */
function unanimous(matches: readonly VersionMatch[]): VersionMatch | undefined {
  return matches.every(({ version }) => version === matches[0]?.version) ? matches[0] : undefined;
}

export const VERSION_STRATEGIES: readonly VersionStrategy[] = [
  {
    id: 'package-json',
    precedence: 10,
    packageScope: ANY,
    description: 'The package’s own package.json is among the sources.',
    matcher: ({ name, files }) =>
      search(
        files.filter(({ originalPath }) => originalPath.endsWith(`/${name}/package.json`)),
        /"version"\s*:\s*"([^"]+)"/,
      )[0],
  },
  {
    id: 'install-path',
    precedence: 100,
    packageScope: ANY,
    description: 'pnpm, Bun, Yarn and CDNs put the version in the path.',
    matcher({ name, paths }) {
      const folder = name.split('/').map(escape).join('[+/-]');
      const pattern = new RegExp(String.raw`(?:^|/)${folder}(?:@|-npm-)${VERSION}(?![a-z\d])`);
      return paths.flatMap((evidence) => {
        const version = pattern.exec(evidence)?.[1];
        return version ? [{ version, evidence }] : [];
      })[0];
    },
  },
  {
    id: 'three-revision',
    precedence: 200,
    packageScope: /^three$/,
    description: 'three.js release rN is published as 0.N.0. The patch number is not in the code.',
    matcher({ files }) {
      const match = unanimous(search(files, /\bREVISION\s*=\s*["'](\d+)/));
      return match && { ...match, version: `0.${match.version}.0` };
    },
  },
  {
    id: 'react-version',
    precedence: 210,
    packageScope: /^react(-dom)?$/,
    description: 'React exports its version, at times with a build suffix.',
    matcher: ({ files }) =>
      unanimous(search(files, /\b(?:version|ReactVersion)\s*[=:]\s*["'](\d+\.\d+\.\d+)/)),
  },
  {
    id: 'banner',
    precedence: 300,
    packageScope: ANY,
    description: 'A comment at the top of a file gives the package’s name and a version.',
    matcher({ name, files }) {
      const title = escape(name.split('/').at(-1) ?? name);
      const pattern = new RegExp(
        String.raw`^\s*/\*(?:[^\n]*\n\s*\*(?!/))*[^\n]*?(?<![\w/-])${title}(?:\.?js)?[\s*@-]+v?${VERSION}`,
        'i',
      );
      return unanimous(search(files, pattern, BANNER_LENGTH));
    },
  },
  {
    id: 'version-constant',
    precedence: 400,
    packageScope: ANY,
    description: 'The code assigns one version string to `version` or `VERSION`.',
    matcher: ({ files }) =>
      unanimous(
        search(files, new RegExp(String.raw`\b(?:version|VERSION)\s*=\s*["']${VERSION}["']`)),
      ),
  },
  {
    id: 'app-manifest',
    precedence: 900,
    packageScope: ANY,
    description: 'The app’s package.json lists it. This is a range, not what was installed.',
    matcher({ name, manifests }) {
      const manifest = manifests.find(({ ranges }) => Object.hasOwn(ranges, name));
      return manifest && { version: manifest.ranges[name] ?? '', evidence: manifest.file };
    },
  },
];
