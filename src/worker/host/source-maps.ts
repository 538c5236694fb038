// The source maps that packages ship. A bundle of its own, loaded when a stack first has a package.
export { mapSourcePosition } from 'source-map-support';
