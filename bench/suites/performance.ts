// The speed table: each of these suites measures both of its sides in one run.
const SUITES = ['start-up', 'ledger', 'verify', 'recover', 'rename-speed', 'compat-scale', 'gate'];

export async function run(): Promise<void> {
  for (const name of SUITES) {
    console.log(`\n# ${name}`);
    const suite = (await import(`./${name}.ts`)) as { run(args: string[]): Promise<void> };
    await suite.run([]);
  }
}
