// The names by which compiled code reaches the recorder.
import { SIGIL } from '../../protocol/marks';

const named = (name: string): string => `${SIGIL}${SIGIL}${name}`;

export const RECORDER = named('recorder');
export const VALUE = named('v');
export const PASS = named('pass');
/** The number of the step's first site. */
export const BASE = named('base');
/** Each recorded function has its own of these two: its call, and the call that it returns to. */
export const CALL = named('call');
export const OUTER = named('outer');
/** Holds a value from one comma to the next. */
export const HELD = named('x');

export const RECORD_PARAMETERS = [RECORDER, VALUE, PASS, BASE, CALL, OUTER];

/** Holds an object, a key or an argument until its assignment or call has been told of. */
export const temporary = (index: number): string => named(`t${index}`);

/** The call or the turn of a loop in which closures are made, at one depth of functions. */
export const homeAt = (depth: number): string => named(`h${depth}`);

/** A name for the value function that holds what V8 should have quoted instead of it. */
export const aliasOf = (quotation: string): string =>
  `${named('q')}${Buffer.from(quotation.slice(0, 200)).toString('hex')}`;
