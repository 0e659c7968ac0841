// Records such as a shop exports: objects in objects, a list of tags, and a list of items.
import { Random } from './random.mjs';
import { RARE_WORDS, WORDS } from './varied-documents.mjs';

/** About 20 MB of different orders, each as its text. */
export function orders() {
  const random = new Random(1);
  const word = () => random.pick(random.below(40) === 0 ? RARE_WORDS : WORDS);
  const several = (most, make) => Array.from({ length: 1 + random.below(most) }, make);
  const hex = () => random.below(2 ** 32).toString(16);
  const money = () => random.below(100_000) / 100;

  return Array.from({ length: 33_500 }, (_, seq) =>
    JSON.stringify({
      seq,
      reference: `${hex()}-${hex()}`,
      placedAt: new Date(1.6e12 + random.next() * 1e11).toISOString(),
      status: random.pick(['pending', 'paid', 'shipped', 'returned']),
      isGift: random.below(10) === 0,
      total: money(),
      note: random.below(3) === 0 ? several(12, word).join(' ') : null,
      customer: {
        id: random.below(2 ** 32),
        name: `${word()} ${word()}`,
        email: `${hex()}@example.com`,
        address: {
          street: `${random.below(300)} ${word()} ${word()}`,
          city: word(),
          geo: { lat: random.next() * 180 - 90, lon: random.next() * 360 - 180 },
        },
      },
      tags: several(4, word),
      items: several(5, () => ({
        sku: hex(),
        title: several(4, word).join(' '),
        count: 1 + random.below(9),
        price: money(),
      })),
    }),
  );
}
