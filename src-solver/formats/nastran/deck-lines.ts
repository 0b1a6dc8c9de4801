import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import { type Diagnostics, InputError, type Place } from "../../model/diagnostics.ts";
import { quoted } from "../../model/wording.ts";
import { MAX_TEXT_BYTES, readTextFile } from "../text-file.ts";

export const MAX_INCLUDE_DEPTH = 32;
export const MAX_INCLUDES = 10_000;
export const MAX_LINE_LENGTH = 100_000;
const MAX_LINES_OF_A_NAME = 20;

const INCLUDE = /^\s*(?:INCLUDE|READFILE)(?![\w=])[\s,]*(?:\(?NOPRINT\)?[\s,]*)?(.*)$/i;
/** The hydroelastic ALTER packages, which we know by name. */
export const PACKAGE = /^\s*(?:READFILE|INCLUDE)\b.*\bCOSHYD([12])\b/i;

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A deck written on Windows need not spell a name in the case that the file has. */
function ignoringCase(path: string): string | undefined {
  try {
    const match = readdirSync(dirname(path)).find((entry) => entry.toLowerCase() === basename(path).toLowerCase());
    return match && isFile(join(dirname(path), match)) ? join(dirname(path), match) : undefined;
  } catch {
    return undefined;
  }
}

/** The lines of a deck with its included files in place. Comments are still in them. */
export class DeckLines {
  readonly texts: string[] = [];
  readonly files: string[] = [];
  readonly #fileOf: number[] = [];
  readonly #numbers: number[] = [];
  readonly #open: string[] = [];
  readonly #diagnostics: Diagnostics;
  #size = 0;

  constructor(text: string, file: string, diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
    this.#add(text, file);
  }

  position(index: number): [file: number, line: number] {
    return [this.#fileOf[index] ?? 0, this.#numbers[index] ?? 1];
  }

  place(index: number): Place {
    const [file, line] = this.position(index);
    return { file: this.files[file], line };
  }

  #add(text: string, file: string): void {
    const index = this.files.push(file) - 1;
    this.#size += text.length;
    this.#open.push(isFile(file) ? realpathSync(file) : file);
    const lines = text.split("\n");
    for (let i = 0; i < lines.length; i++) {
      if (lines[i].length > MAX_LINE_LENGTH)
        throw new InputError(`The line is longer than ${MAX_LINE_LENGTH} characters. Break it up.`, {
          file,
          line: i + 1,
        });
      const target = INCLUDE.exec(lines[i])?.[1];
      if (target === undefined || PACKAGE.test(lines[i])) {
        this.texts.push(lines[i]);
        this.#fileOf.push(index);
        this.#numbers.push(i + 1);
        continue;
      }
      const place = { file, line: i + 1 };
      const [name, extraLines] = includedName(target, lines.slice(i + 1, i + MAX_LINES_OF_A_NAME));
      i += extraLines;
      if (this.files.length > MAX_INCLUDES || this.#size > MAX_TEXT_BYTES) {
        throw new InputError(
          `The deck includes more than ${MAX_INCLUDES} files or ${MAX_TEXT_BYTES / 1e6} MB. Look for files that are included again and again.`,
          place,
        );
      }
      this.#diagnostics.attempt(() => this.#include(name, place), place);
    }
    this.#open.pop();
  }

  /** `SYMBOL:rest`, `$NAME/rest` and `%NAME%\rest` take their folders from environment variables. */
  #find(name: string, place: Place): string {
    const spelled = name
      .replace(/\$\{?(\w+)\}?|%(\w+)%/g, (whole, a, b) => process.env[a ?? b] ?? whole)
      .replaceAll("\\", "/");
    const [, symbol, rest] = /^(\w{2,}):\/?(.*)$/.exec(spelled) ?? [];
    const folder = symbol && (process.env[symbol] ?? process.env[symbol.toUpperCase()]);
    const folders = [dirname(place.file as string), dirname(this.files[0])];
    const within = (path: string): string[] => (isAbsolute(path) ? [path] : folders.map((base) => join(base, path)));
    const asWritten = within(folder ? join(folder, rest) : spelled);
    const guesses =
      symbol && !folder
        ? [...within(join(symbol, rest)), ...within(rest)]
        : /^(\/|[A-Za-z]:)/.test(spelled)
          ? within(basename(spelled))
          : [];
    const tried = [...new Set([...asWritten, ...guesses])];
    const found = tried.find(isFile) ?? tried.map(ignoringCase).find(Boolean);
    if (!found) {
      const cure =
        symbol && !folder
          ? `Set the environment variable ${symbol} to its folder.`
          : "Correct the name, or put the file in one of these places.";
      throw new InputError(`INCLUDE ${quoted(name)} is not found. Tried ${tried.join(", ")}. ${cure}`);
    }
    if (!asWritten.includes(found))
      this.#diagnostics.warning(
        `INCLUDE ${quoted(name)} is not where it says, so ${found} is read instead. Check that this is the file meant.`,
        place,
      );
    return found;
  }

  #include(name: string | undefined, place: Place): void {
    if (!name) throw new InputError("INCLUDE has no file name, or its quote is never closed. Write INCLUDE 'name'.");
    const file = this.#find(name, place);
    const repeated = this.#open.indexOf(realpathSync(file));
    if (repeated >= 0) {
      throw new InputError(
        `INCLUDE forms a cycle: ${[...this.#open.slice(repeated), file].map((path) => basename(path)).join(" → ")}. Remove one of these statements.`,
      );
    }
    if (this.#open.length > MAX_INCLUDE_DEPTH)
      throw new InputError(`INCLUDE is nested more than ${MAX_INCLUDE_DEPTH} deep. Merge some of the files.`);
    this.#add(readTextFile(file), file);
  }
}

/** A quoted name may run over several lines; so may an unquoted one whose lines end in a slash or a comma. */
function includedName(first: string, following: readonly string[]): [name: string | undefined, extraLines: number] {
  const quote = /^['"]/.exec(first)?.[0];
  const bare = (line: string): string => (quote ? line : line.replace(/(^|\s)\$(\s.*|$)|\s\$.*/, "")).trim();
  let name = bare(first);
  for (let extra = 0; extra <= following.length; name += bare(following[extra++] ?? "")) {
    if (quote && name.includes(quote, 1)) return [name.slice(1, name.indexOf(quote, 1)).trim(), extra];
    if (!quote && !/[/\\,]$/.test(name)) return [name.replace(/^\((.*)\)$/, "$1"), extra];
    if (!quote) name = name.replace(/,$/, "");
  }
  return [undefined, 0];
}

export function withoutComment(text: string): string {
  const dollar = text.indexOf("$");
  if (dollar >= 0) return text.slice(0, dollar);
  return text[0] === "#" || text.startsWith("//") ? "" : text;
}
