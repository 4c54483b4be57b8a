// The part of CycloneDX 1.6 that Drydock writes.

export type CycloneDxLicence =
  | { readonly license: { readonly id: string } | { readonly name: string } }
  | { readonly expression: string };

interface Identity {
  readonly field: 'purl';
  readonly confidence: number;
  readonly methods: readonly { readonly technique: string; readonly confidence: number }[];
}

export interface CycloneDxComponent {
  readonly type: 'application' | 'library';
  readonly 'bom-ref'?: string;
  readonly group?: string;
  readonly name: string;
  readonly version?: string;
  readonly purl?: string;
  readonly licenses?: readonly CycloneDxLicence[];
  readonly pedigree?: {
    readonly patches: readonly { readonly type: 'unofficial' }[];
    readonly notes: string;
  };
  readonly evidence?: {
    readonly identity: readonly Identity[];
    readonly occurrences: readonly { readonly location: string }[];
  };
  readonly properties?: readonly { readonly name: string; readonly value: string }[];
}

export interface CycloneDxBom {
  readonly bomFormat: 'CycloneDX';
  readonly specVersion: '1.6';
  readonly serialNumber: string;
  readonly version: number;
  readonly metadata: {
    readonly timestamp: string;
    readonly tools: { readonly components: readonly CycloneDxComponent[] };
    readonly component: CycloneDxComponent;
  };
  readonly components: readonly CycloneDxComponent[];
  readonly compositions: readonly {
    readonly aggregate: 'unknown';
    readonly assemblies: readonly string[];
  }[];
}

export interface SbomResult {
  readonly file: string;
  readonly bom: CycloneDxBom;
  readonly warnings: readonly string[];
}
