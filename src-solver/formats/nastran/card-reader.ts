import { type Diagnostics, InputError } from "../../model/diagnostics.ts";
import { quoted } from "../../model/wording.ts";
import { Card, parseReal } from "./card.ts";
import { type DeckLines, withoutComment } from "./deck-lines.ts";

/** One line of bulk data. Each line has its own format: small, large or free field. */
interface Row {
  /** The first field: a card's name, or a continuation mark. */
  head: string;
  data: string[];
  /** The continuation mark at its end, without the leading sign. */
  tag: string;
  large: boolean;
  /** A free-field line that ends in a comma before its last field. */
  open: boolean;
}

const NAME = /^[A-Z][A-Z0-9]*$/;
const isNumber = (text: string): boolean => !Number.isNaN(parseReal(text));
const isLarge = (head: string): boolean => head.startsWith("*") || (head.endsWith("*") && !head.startsWith("+"));

/** A card of up to this many fields is copied to its exact length as it grows, since a deck may hold millions. */
const SHORT_CARD = 32;

function extended(fields: string[], more: string[]): string[] {
  if (fields.length === 0) return more;
  if (fields.length <= SHORT_CARD) return fields.concat(more);
  for (const field of more) fields.push(field);
  return fields;
}

function expandTabs(text: string): string {
  return text.split("\t").reduce((line, piece) => line.padEnd(8 * (Math.floor(line.length / 8) + 1)) + piece);
}

function fixedRow(line: string): Row {
  const text = line.includes("\t") ? expandTabs(line) : line;
  const head = text.slice(0, 8).trim();
  const large = isLarge(head);
  const width = large ? 16 : 8;
  const data: string[] = [];
  for (let column = 8; column < 72; column += width)
    data.push(column < text.length ? text.slice(column, column + width).trim() : "");
  return { head, data, large, tag: text.slice(73, 80).trim(), open: false };
}

function freeRow(text: string, nextHead: () => string): Row {
  const data = text.split(",");
  for (let i = 0; i < data.length; i++) data[i] = data[i].trim();
  let head = data.shift() as string;
  const spaced = head.length > 4 && /^([A-Z][A-Z0-9]*\*?)\s+(\d+)$/.exec(head);
  if (spaced) {
    head = spaced[1];
    data.unshift(spaced[2]);
  }
  const large = isLarge(head);
  const width = large ? 4 : 8;
  const last = data[data.length - 1];
  // A last field such as +1 is a mark only if the next line starts with it.
  const marks = (): boolean =>
    (/^[+*]/.test(last) && !isNumber(last)) ||
    (last.length > 1 && /^[+*]/.test(nextHead()) && nextHead().slice(1) === last.slice(1));
  const tagged =
    (data.length > width && (data.length - 1) % width === 0 && (last === "" || marks())) ||
    last === "+" ||
    last === "*";
  if (tagged) data.pop();
  return { head, data, large, tag: tagged ? last.slice(1) : "", open: last === "" && !tagged };
}

/** Gathers the lines of the bulk section into cards. */
class CardReader {
  readonly cards: Card[] = [];
  readonly #lines: DeckLines;
  readonly #diagnostics: Diagnostics;
  /** Cards that await a continuation, by its tag; and continuations that came before their cards. */
  readonly #awaiting = new Map<string, Card>();
  readonly #early = new Map<string, { row: Row; line: number }>();
  #current: Card | undefined;
  #previous: Row | undefined;

  constructor(lines: DeckLines, diagnostics: Diagnostics) {
    this.#lines = lines;
    this.#diagnostics = diagnostics;
  }

  #append(card: Card, row: Row, runsOn = false): void {
    const { fields } = card;
    if (runsOn) fields.pop();
    else while (fields.length % (row.large ? 4 : 8) !== 0) fields.push("");
    card.fields = extended(fields, row.data);
    this.#current = card;
    this.#previous = row;
    if (row.tag === "") return;
    const early = this.#early.get(row.tag);
    this.#early.delete(row.tag);
    if (early) this.#append(card, early.row);
    else this.#awaiting.set(row.tag, card);
  }

  #continue(row: Row, line: number): void {
    const tag = row.head.slice(1).trim();
    const parent = tag !== "" && tag !== this.#previous?.tag ? this.#awaiting.get(tag) : undefined;
    this.#awaiting.delete(tag);
    if (parent) this.#append(parent, row);
    else if (
      tag !== "" &&
      tag !== this.#previous?.tag &&
      (this.#previous?.tag !== "" || this.#tagComesLater(tag, line))
    )
      this.#early.set(tag, { row, line });
    else if (this.#current) this.#append(this.#current, row);
    else throw new InputError("This continuation follows no card. Put it after its card, or remove it.");
  }

  #lastLineOfTag: Map<string, number> | undefined;

  #tagComesLater(tag: string, line: number): boolean {
    this.#lastLineOfTag ??= new Map(
      this.#lines.texts.map((text, index) => [
        /[+*]([^\s,+*]+)\s*$/.exec(withoutComment(text).slice(8, 200))?.[1].toUpperCase() ?? "",
        index,
      ]),
    );
    return (this.#lastLineOfTag.get(tag) ?? -1) > line;
  }

  #nextHead(line: number): string {
    const { texts } = this.#lines;
    let next = line + 1;
    while (next < texts.length && withoutComment(texts[next]).trim() === "") next++;
    return (texts[next] ?? "").trimStart().split(/[,\s]/, 1)[0].toUpperCase();
  }

  add(text: string, line: number): void {
    const comma = text.indexOf(",");
    const free = comma >= 0 && comma < 72;
    const row = free ? freeRow(text, () => this.#nextHead(line)) : fixedRow(text);
    const { head } = row;
    const name = row.large ? head.slice(0, -1).trim() : head;
    if (!free && text.length > 72 && isNumber(text.slice(72, 80).trim()) && !/^[+*]/.test(this.#nextHead(line))) {
      this.#diagnostics.warning(
        "A number stands in columns 73-80, which hold only a continuation mark, and is not read. Move it to a continuation line.",
        this.#lines.place(line),
      );
    }
    if (NAME.test(name)) {
      this.cards.push(new Card(name, line));
      this.#append(this.cards[this.cards.length - 1], row);
    } else if (
      free &&
      this.#current &&
      /^[\d.-]/.test(head) &&
      isNumber(head) &&
      (this.#previous?.open || /^\s/.test(text))
    ) {
      this.#append(this.#current, { ...row, data: [head, ...row.data] }, this.#previous?.open);
    } else if (head === "" || /^[+*][^,]*$/.test(head)) this.#continue(row, line);
    else {
      this.#current = new Card("", line); // Takes its continuations, so that they are not reported too.
      throw new InputError(explainStray(head, text));
    }
  }

  finish(): void {
    for (const [tag, { line }] of this.#early) {
      this.#diagnostics.error(
        `No card ends with the continuation mark +${tag}. Correct the mark, or remove the line.`,
        this.#lines.place(line),
      );
    }
  }
}

function explainStray(head: string, text: string): string {
  if (head === "/")
    return "A / card deletes cards from a restart tape, and there is none. Give the whole deck; unchanged work is reused by itself.";
  if (head.startsWith("=")) return "Replication with = is not supported. Write the cards out.";
  return `${quoted(text.trim())} fits no card. Align its fields on 8 columns or part them with commas, use a point for decimals, and start comments with $.`;
}

/** The cards in lines [from, to). */
export function readCards(lines: DeckLines, from: number, to: number, diagnostics: Diagnostics): Card[] {
  const reader = new CardReader(lines, diagnostics);
  for (let line = from; line < to; line++) {
    const text = withoutComment(lines.texts[line]);
    if (text.trim() === "") continue;
    try {
      reader.add(text.toUpperCase(), line);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.error(error.message, lines.place(line));
    }
  }
  reader.finish();
  return reader.cards;
}
