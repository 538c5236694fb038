const WORD = /(?:"(?:\\.|[^\\"])*"|'[^']*'|\S)+/g;
const QUOTED = /"((?:\\.|[^\\"])*)"|'([^']*)'/g;

/** Splits at spaces, but for those in quotes. Outside quotes a backslash is itself, as in a Windows path. */
export const splitWords = (text: string): string[] =>
  Array.from(text.matchAll(WORD), ([word]) =>
    word.replace(
      QUOTED,
      (_, double: string | undefined, single: string) =>
        double?.replace(/\\(["\\])/g, '$1') ?? single,
    ),
  );
