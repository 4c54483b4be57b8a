import { isBare } from '../../../code/modules/specifiers.ts';
import { type Site, donorSite } from '../../../workspace/site.ts';
import { pageUrl, sitePathOf } from '../../../workspace/urls.ts';
import { listFiles } from '../../../support/files.ts';
import { decodeText } from '../../../support/text.ts';
import { type EntryPage, mapSpecifier, readEntryPage } from '../../../code/entry-page.ts';
import { isScriptFile } from '../../../code/parse.ts';
import { type Workspace, donorRoot } from '../../../workspace/layout.ts';
import { analyseModuleText } from './project.ts';

/** Says which of the candidate's dangling imports it inherited. It reads each donor file once. */
export class DonorImports {
  private readonly site: Site;
  private readonly files: readonly string[];
  private readonly pages = new Map<string, EntryPage>();
  private readonly specifiers = new Map<string, Set<string>>();

  private constructor(site: Site, files: readonly string[]) {
    this.site = site;
    this.files = files;
  }

  static async of(workspace: Workspace): Promise<DonorImports> {
    const donor = new DonorImports(
      await donorSite(workspace),
      await listFiles(donorRoot(workspace)),
    );
    for (const file of donor.files.filter((name) => /\.html?$/i.test(name))) {
      donor.pages.set(file, readEntryPage(await donor.textOf(file)));
    }
    return donor;
  }

  private async textOf(file: string): Promise<string> {
    return decodeText((await this.site.read(file)) ?? Buffer.alloc(0)).text;
  }

  private async specifiersOf(file: string): Promise<Set<string>> {
    const known = this.specifiers.get(file);
    if (known) return known;
    const scripts = this.pages.get(file)?.scripts;
    const found = new Set(scripts?.flatMap(({ src }) => src ?? []));
    for (const text of scripts?.map((script) => script.text) ?? [await this.textOf(file)]) {
      const { facts } = await analyseModuleText(text, scripts ? undefined : file);
      for (const { specifier } of facts?.imports ?? []) found.add(specifier);
    }
    this.specifiers.set(file, found);
    return found;
  }

  private resolves(file: string, specifier: string): boolean {
    const isMapped = ({ importMap }: EntryPage): boolean =>
      mapSpecifier(importMap, specifier, [file]) !== undefined;
    if ([...this.pages.values()].some(isMapped)) return true;
    const isLink = this.pages.get(file)?.scripts.some(({ src }) => src === specifier);
    if (isBare(specifier) && !isLink) return false;
    const url = new URL(specifier, pageUrl(this.site.basePath, encodeURI(file)));
    return this.files.includes(sitePathOf(url, this.site) ?? '');
  }

  /** Whether the donor names `specifier` too, and cannot load it either. */
  async dangles(importer: string, specifier: string): Promise<boolean> {
    const original = importer.replace(/^src\//, '');
    // A file that the donor lacks may hold code from any of its files, but not a new package.
    const scripts = isBare(specifier) ? [] : this.files.filter(isScriptFile);
    const origins = this.files.includes(original) ? [original] : [...this.pages.keys(), ...scripts];
    const naming: string[] = [];
    for (const file of origins)
      if ((await this.specifiersOf(file)).has(specifier)) naming.push(file);
    return naming.length > 0 && !naming.some((file) => this.resolves(file, specifier));
  }
}
