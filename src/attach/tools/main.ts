// What a process of the command loads once it proves to be a dev server.
export { linkTo } from './hub-link';
export { addLoader } from './next-config';
export { startServerSide } from './server-side';
export { withGloss } from './vite-plugin';
