import type { ClientMessage, EngineMessage } from './rpc.ts';

/** The part of a Node child process that the supervisor needs. */
export interface EngineProcess {
  readonly connected: boolean;
  send(message: ClientMessage, onSent: (error: Error | null) => void): unknown;
  disconnect(): void;
  on(event: 'message', listener: (message: EngineMessage) => void): unknown;
  on(event: 'error', listener: (error: Error) => void): unknown;
  on(event: 'exit', listener: (code: number | null, signal: string | null) => void): unknown;
}

/** One window's line to the engine. Closing it cancels what that window started. */
export interface Connection {
  send(message: ClientMessage): void;
  close(): void;
}

type Listener = (message: EngineMessage) => void;

/**
 * Keeps one engine process for all windows, in the desktop app and under `--web` alike.
 * When the engine dies its calls fail with `engine-stopped`, and the next call starts a new one.
 */
export class EngineSupervisor {
  readonly #start: () => EngineProcess;
  readonly #calls = new Map<string, Listener>();
  #engine: EngineProcess | undefined;

  constructor(start: () => EngineProcess) {
    this.#start = start;
  }

  connect(listener: Listener): Connection {
    return {
      send: (message) => {
        if (message.type === 'call') this.#calls.set(message.id, listener);
        if (this.#calls.get(message.id) === listener) this.#send(message);
      },
      close: () => {
        for (const [id, owner] of this.#calls) {
          if (owner !== listener) continue;
          this.#calls.delete(id);
          this.#send({ type: 'cancel', id });
        }
      },
    };
  }

  /** The engine cancels its work and exits when its channel closes. */
  stop(): void {
    const engine = this.#engine;
    this.#engine = undefined;
    this.#calls.clear();
    if (engine?.connected) engine.disconnect();
  }

  #send(message: ClientMessage): void {
    this.#engine ??= this.#launch();
    // A send fails only when the engine has died, and its exit then answers the call.
    this.#engine.send(message, () => undefined);
  }

  #launch(): EngineProcess {
    const engine = this.#start();
    engine.on('message', (message) => {
      const listener = this.#calls.get(message.id);
      if (message.type !== 'progress') this.#calls.delete(message.id);
      listener?.(message);
    });
    engine.on('error', (error) => {
      this.#failCalls(
        engine,
        `The engine could not start: ${error.message}. Run \`drydock doctor\`.`,
      );
    });
    engine.on('exit', (code, signal) => {
      this.#failCalls(
        engine,
        `The engine stopped unexpectedly (${signal ?? `exit code ${code}`}) and has been restarted. ` +
          'A change that it left unfinished is rolled back. Run the action again.',
      );
    });
    return engine;
  }

  #failCalls(engine: EngineProcess, message: string): void {
    if (this.#engine !== engine) return;
    this.#engine = undefined;
    const calls = [...this.#calls];
    this.#calls.clear();
    for (const [id, listener] of calls) {
      listener({ type: 'error', id, error: { code: 'engine-stopped', message } });
    }
  }
}
