// A page that is loaded again has run before its engine is there, so a tab keeps what it was told meanwhile.
import { wiring } from './wiring';

/** Nothing if another `gloss dev` has kept it. */
export function kept<Value>(name: string): Value | undefined {
  try {
    const { token, value } = JSON.parse(sessionStorage.getItem(`gloss.${name}`) ?? '{}') as {
      token?: string;
      value: Value;
    };
    if (token === wiring.token) return value;
    sessionStorage.removeItem(`gloss.${name}`);
  } catch {
    // This page may have no storage.
  }
  return undefined;
}

export function keep(name: string, value: unknown): void {
  try {
    if (value === undefined) sessionStorage.removeItem(`gloss.${name}`);
    else sessionStorage.setItem(`gloss.${name}`, JSON.stringify({ token: wiring.token, value }));
  } catch {
    // The same, or it is full.
  }
}
