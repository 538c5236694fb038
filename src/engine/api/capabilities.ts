// What a place where code runs can do. A feature asks this, and never which kind of place it is.

/** What a user can ask for, by the words that a refusal has for it. */
const FEATURES = {
  restart: 'Restarting',
  live: 'Live mode',
  record: 'Recording',
  checkExamples: 'Checking examples',
  editValue: 'Editing a value',
};

export type Feature = keyof typeof FEATURES;

export const features = Object.keys(FEATURES) as Feature[];

export interface Capabilities extends Record<Feature, boolean> {
  /** Gloss loads its workspace modules, and so knows their scopes. Otherwise Node has them. */
  loadModules: boolean;
  /** What has run may run again unasked: a changed module, an edited declaration, a whole file anew. */
  rerunCode: boolean;
  /** Functions are compiled to pass their calls on to a redefinition, and to be recorded from any moment on. */
  forwardCalls: boolean;
  /** What its modules do by themselves leaves notes, which show their latest hits and outlast an editor. */
  noteOwnWork: boolean;
  /** Imports see an editor's text, and not what is saved. */
  importUnsavedText: boolean;
  /** Files are built by their project's own tools. */
  useToolchains: boolean;
  /** Its program can publish scopes with `point`. */
  publishScopes: boolean;
}

/** A target as the front ends see it. */
export interface TargetInfo {
  /** Tells its notes from another target's. */
  readonly name: string;
  readonly can: Readonly<Capabilities>;
  /** Ends the sentence that refuses a feature: where it is off, and what to do. */
  readonly whyNot?: string;
}

/** The name of the target that a test's notes come from. */
export const TESTS = 'tests';

export const refusalOfFeature = ({ name, whyNot }: TargetInfo, feature: Feature): string =>
  `${FEATURES[feature]} is off in ${whyNot ?? `${name}.`}`;
