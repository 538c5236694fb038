/** Globals that only a page has, and that nobody would mistype a variable as. */
export const NEEDS_DOM =
  /^(window|document|(local|session)Storage|customElements|DOMParser|XMLHttpRequest|matchMedia|getComputedStyle|requestAnimationFrame|(HTML|SVG)\w*Element|(Mutation|Resize|Intersection)Observer|(Mouse|Keyboard|Pointer)Event)$/;
