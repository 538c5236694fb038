// How Gloss sits inside a running application: the worker's runtime in the main thread, and the engine
// with its server in a second one.

type MessagePort = InstanceType<typeof globalThis.MessagePort>;

/** What each of the two threads is given. The ports carry the lines that a worker's pipes would. */
export interface ApplicationWiring {
  /** Requests one way, and events the other. */
  messages: MessagePort;
  answers: MessagePort;
  /** Raised with each answer, for which the main thread blocks. */
  answerCount: Int32Array;
  /** The file that `gloss start` runs. Without one, Node itself has loaded the application. */
  main: string | undefined;
  root: string;
  title: string;
  /** The process of the `gloss dev` that it runs under. */
  dev?: number;
}

/** What the application has published. The runtime reads it, and `gloss-repl/attach` writes it. */
export interface Published {
  values: Map<string, () => unknown>;
  points: Map<string, (code: string) => unknown>;
}

/** What only the main thread is given. */
export interface InThread extends Published {
  /** Told of each workspace file before it loads. */
  onLoad?: (file: string) => void;
}
