/** Proxies that stand for objects of the language's own. Their traps are Gloss's, and change nothing. */
export const exoticObjects = new WeakSet<object>();
