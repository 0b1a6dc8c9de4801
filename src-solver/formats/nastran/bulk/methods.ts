import type { Card } from "../card.ts";
import { type Deck, Registry } from "../deck.ts";
import { freedomAt } from "./point-elements.ts";

export const METHOD_CARDS = ["EIGR", "EIGRL"];

/** Methods that find every root, and so take ND as the lowest so many, whatever the range. */
const TRANSFORMATIONS = /^[AM]?(GIV|HOU)$/;
const TRACKING = /^(S?INV|[SU]?DET|UINV|LAN|FEER(-[QX])?)$/;

function range(card: Card, first: number): { from?: number; to?: number } {
  const [from = 0, to = 0] = [
    card.optionalReal(first, "the lowest frequency"),
    card.optionalReal(first + 1, "the highest frequency"),
  ];
  if (to !== 0 && to <= Math.max(0, from))
    card.fail(`has a range from ${from} to ${to} Hz. Make the upper end the greater, and positive.`);
  return { from: from > 0 ? from : undefined, to: to > 0 ? to : undefined };
}

function scaling(deck: Deck, card: Card, index: number): object {
  const norm = card.text(index) || "MASS";
  if (norm === "MASS" || norm === "MAX") return { normalise: norm.toLowerCase() };
  if (norm !== "POINT" || card.name === "EIGRL")
    card.fail(`has ${norm} for NORM. Use MASS or MAX, or on EIGR also POINT.`);
  const { on, direction } = freedomAt(deck, card, card.id(9, "G"), card.components(10, "C"));
  return { normalise: "point", grid: on, direction };
}

function readEigr(deck: Deck, card: Card): object {
  const method = card.text(1);
  if (!TRANSFORMATIONS.test(method) && !TRACKING.test(method))
    card.fail(`has the method ${method}, which is not known. Use LAN; every method is solved by Lanczos.`);
  const { from, to } = range(card, 2);
  const [estimate, count] = [card.optionalId(4, "NE"), card.optionalId(5, "ND")];
  card.skip(6, 8); // The number of rigid modes, and a tolerance: both are found or set by the solver.
  if (method.startsWith("FEER") && from)
    card.fail("asks FEER for the modes nearest a frequency, which is not supported. Give a range with the method INV.");
  const norm = scaling(deck, card, 8);
  card.skip(9, 11);
  if (TRANSFORMATIONS.test(method) && count > 0) return { count, ...norm };
  return { from, to, count: count || (to === undefined ? 3 * estimate || 1 : undefined), ...norm };
}

function readEigrl(deck: Deck, card: Card): object {
  const { from, to } = range(card, 1);
  const count = card.optionalId(3, "ND") || (to === undefined ? 1 : undefined);
  card.skip(4, 7); // Print level, block size and first shift.
  if (/^(ALPH|NUMS|F\d+)=/.test(card.peek(8)) && !/NORM|ND=|V[12]=/.test(card.fields.slice(8).join(""))) card.skip(8);
  return { from, to, count, ...scaling(deck, card, 7) };
}

/** The `modes` entry of each eigenvalue card. */
export function readMethods(deck: Deck): Registry<object> {
  const methods = new Registry<object>("eigenvalue request", deck.lines);
  deck.read(METHOD_CARDS, (card) =>
    methods.define(card, card.id(0, "SID"), () => (card.name === "EIGR" ? readEigr : readEigrl)(deck, card)),
  );
  return methods;
}
