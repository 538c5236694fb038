/** Their functions change no argument, apart from those of `Object` that the compiler knows. */
export const HARMLESS_GLOBALS =
  /^(Math|JSON|Number|String|Boolean|BigInt|Symbol|Array|Object|Map|Set|Date|RegExp|Error|Intl|console|performance|structuredClone|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI(Component)?|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;
