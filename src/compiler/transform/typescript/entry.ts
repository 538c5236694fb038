// All that needs TypeScript itself. It is slow to load, so this is a bundle of its own, which only the
// files that need it pay for.
export { declaredEnum } from './declared-enum';
export { compileStandalone, lower } from './lower';
export { typeFacts } from './type-facts';
