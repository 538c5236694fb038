import type { LineCoverage } from '../../engine/api/host-types';

interface Icon {
  shape: string;
  light: string;
  dark: string;
}

const square = 'x="4.5" y="4.5" width="7" height="7" rx="1.5"';

// Full, half full, empty and crossed: the states differ by more than colour.
const icons: Record<LineCoverage['state'], Icon> = {
  covered: { shape: `<rect ${square} fill="currentColor"/>`, light: '#1f8a5b', dark: '#4fb98a' },
  partial: {
    shape: `<rect ${square}/><path d="M11 5v6H5z" fill="currentColor"/>`,
    light: '#9a6700',
    dark: '#dcbb72',
  },
  unreached: { shape: `<rect ${square}/>`, light: '#6e737a', dark: '#9a9fa6' },
  failed: {
    shape: '<path d="m4.5 4.5 7 7m0-7-7 7" stroke-width="2" stroke-linecap="round"/>',
    light: '#c01c28',
    dark: '#ff8b80',
  },
};

/** A `data:` address. An image cannot use theme colours, so there is one for each kind of theme. */
export function gutterIcon(state: LineCoverage['state'], theme: 'light' | 'dark'): string {
  const { shape, [theme]: color } = icons[state];
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" id="${state}" width="16" height="16" ` +
    `viewBox="0 0 16 16" color="${color}" fill="none" stroke="currentColor">${shape}</svg>`;
  return `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
}
