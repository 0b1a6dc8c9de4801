import type { Card } from "../card.ts";
import type { Deck } from "../deck.ts";

/**
 * Gathers elements into groups, each with one entry in the tree. Elements with the same property share a group, unless
 * they differ in something that the element card sets, such as a bar's orientation.
 */
export class Assignments {
  readonly #deck: Deck;
  readonly #cells = new Map<string, number[]>();
  readonly #variants = new Map<string, number>();

  constructor(deck: Deck) {
    this.#deck = deck;
  }

  assign(
    cell: number,
    path: string[],
    { card, id, entry }: { card: Card; id: number; entry: object },
    own?: object,
  ): void {
    const base = `${card.name} ${id}`;
    const key = own ? `${base} ${JSON.stringify(own)}` : base;
    let cells = this.#cells.get(key);
    if (!cells) {
      const variant = (this.#variants.get(base) ?? 0) + 1;
      const name = variant === 1 ? base : `${base} (${variant})`;
      this.#variants.set(base, variant);
      cells = this.#deck.group(name).cells;
      this.#cells.set(key, cells);
      this.#deck.add(path, { on: name, ...entry, ...own }, card);
    }
    cells.push(cell);
  }
}
