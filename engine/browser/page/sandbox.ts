/** Chromium refuses to start as root with its sandbox. Everyone else keeps it, unless they ask. */
export function usesSandbox(): boolean {
  return process.getuid?.() !== 0 && process.env.DRYDOCK_NO_SANDBOX !== '1';
}

export function sandboxFlags(): string[] {
  return usesSandbox() ? [] : ['--no-sandbox'];
}
