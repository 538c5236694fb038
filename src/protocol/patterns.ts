/** The source of a regular expression, with the `u` flag, for a JavaScript name. */
export const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`;

const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');

export const isName = (text: string): boolean => WHOLE_NAME.test(text);

/** The source of a regular expression that matches this very text. */
export const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** Finds a text in any case. */
export function textTest(text: string): (candidate: string) => boolean {
  const pattern = new RegExp(escaped(text), 'i');
  return (candidate) => pattern.test(candidate);
}
