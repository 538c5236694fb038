// A small shop on Vite, Vitest, Zod and Express. Its discount is taken twice.
export const SHOP = {
  'package.json': { type: 'module', devDependencies: { vite: '*', vitest: '*' } },
  'vite.config.js': `export default { resolve: { alias: { '~': import.meta.dirname + '/src' } }, define: { VAT: 0.25 } };`,
  'src/item.ts': `import { z } from 'zod';
const Item = z.object({ name: z.string(), price: z.number().positive() });
export const parseItem = (given: unknown) => Item.parse(given);`,
  'src/cart.ts': `import { parseItem } from '~/item';
const withTax = (net: number): number => net * (1 + VAT);
export class Cart {
  #items: { name: string; price: number }[] = [];
  total = 0;
  add(given: unknown) {
    const item = parseItem(given);
    this.#items.push(item);
    this.total += withTax(item.price);
    return this;
  }
}
export function discount(cart: Cart, amount: number) {
  cart.total -= amount;
  return cart.total - amount;
}`,
  'src/cart.test.ts': `import { describe, expect, it } from 'vitest';
import { Cart, discount } from '~/cart';
describe('a cart', () => {
  it('adds tax', () => {
    expect(new Cart().add({ name: 'tea', price: 4 }).total).toBe(5);
  });
  it('takes a discount', () => {
    const cart = new Cart().add({ name: 'jam', price: 8 });
    expect(discount(cart, 2)).toBe(8);
  });
});`,
  'src/order.ts': `import { Cart, discount } from '~/cart';
const cart = new Cart().add({ name: 'tea', price: 4 });
console.log('due', discount(cart, 1));
cart.add({ name: 'gift', price: 0 });`,
  'server.js': `import http from 'node:http'; import express from 'express';
import { createServer } from 'vite';
const stock = { tea: 3 };
function take(name) {
  stock[name] -= 1;
  return stock[name]; //?
}
const app = express();
app.get('/take/:name', (request, response) => response.json(take(request.params.name)));
const server = http.createServer(app);
app.use((await createServer({ server: { middlewareMode: true, hmr: { server } } })).middlewares);
server.listen(process.argv[2], '127.0.0.1');`,
  'index.html': '<button>buy</button><script type="module" src="/src/page.ts"></script>',
  'src/page.ts': `const bought: string[] = [];
document.querySelector('button')!.onclick = () => {
  bought.push('tea');
  console.log('bought', bought.length);
};`,
};
