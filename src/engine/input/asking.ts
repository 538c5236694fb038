import type { Asker } from '../api/host-types';

/** Puts a program's reads of its standard input to the front end that last offered to answer them. */
export class Asking {
  private readonly askers: Asker[] = [];
  private pending: AbortController | undefined;

  get canAsk(): boolean {
    return this.askers.length > 0;
  }

  offer(asker: Asker): () => void {
    this.askers.push(asker);
    return () => {
      if (this.askers.includes(asker)) this.askers.splice(this.askers.indexOf(asker), 1);
    };
  }

  /** Gives nothing if the question is withdrawn, and no line if the input has ended. */
  async ask(prompt: string): Promise<{ line?: string } | undefined> {
    this.withdraw();
    const { signal } = (this.pending = new AbortController());
    const withdrawn = new Promise<undefined>((resolve) =>
      signal.addEventListener('abort', () => resolve(undefined)),
    );
    const line = await Promise.race([withdrawn, this.askers.at(-1)?.(prompt, signal)]);
    return signal.aborted ? undefined : { line };
  }

  withdraw(): void {
    this.pending?.abort();
  }
}
