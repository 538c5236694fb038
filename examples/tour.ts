// Welcome to Gloss. Press Alt+Enter to evaluate the statement at the cursor.
// Shift+Alt+Enter also moves on, so you can press it all the way down.
import { createHash } from 'node:crypto';

// %% Values stand beside their lines. Hover one to see all of it.
const planets = [
  { name: 'Earth', moons: 1 },
  { name: 'Mars', moons: 2 },
  { name: 'Neptune', moons: 16 },
];
const moons = planets.reduce((sum, planet) => sum + planet.moons, 0);
planets.find((planet) => planet.moons === 2);

// %% So do logs. Ctrl+; Enter (Cmd+; Enter on a Mac) evaluates a whole cell.
for (const planet of planets) {
  console.log(planet.name);
}

// %% Import and await anywhere. Change a function, evaluate it, and call it again.
const hash = (text: string) => createHash('sha1').update(text).digest('hex');
await Promise.resolve(hash(`${moons} moons`).slice(0, 7));

// %% An error marks the line that threw. Hover it for the stack.
function visit(name: string) {
  if (name === 'Pluto') throw new RangeError('Not a planet');
  return `Welcome to ${name}`;
}
visit('Mars');
visit('Pluto');

// Edit a line, and its note dims. Escape clears them all.
