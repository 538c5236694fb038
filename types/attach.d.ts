/**
 * Opens a door by which `gloss attach` and the editor can join this process. Until it is called,
 * `expose` and `point` do nothing. The open door does not keep the process alive.
 */
export function listen(): Promise<void>;

/** Publishes values under their names. With `weak`, being published does not keep an object alive. */
export function expose(values: Record<string, unknown>, options?: { weak?: boolean }): void;

/**
 * Publishes the scope around the call, each time that it is reached:
 * `point('checkout', (code) => eval(code))`.
 */
export function point(name: string, evaluate: (code: string) => unknown): void;
