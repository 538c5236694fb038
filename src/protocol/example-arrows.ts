// How a comment says that it states a value.

/** At the start of a comment. Prose uses all but `=>` too. */
export const ARROW = /^\/(?:\/|\*+)\s*(=>|->|→|⇨|⇒)/;

/** A quick test, which strings can fool. */
export const mayHaveExamples = (text: string): boolean =>
  /\/[/*]\*?\s{0,80}(?:=>|->|→|⇨|⇒)/.test(text);
