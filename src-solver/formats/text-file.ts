import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { InputError } from "../model/diagnostics.ts";

export const MAX_TEXT_BYTES = 400e6;

const MARKS: [encoding: string, bytes: number[]][] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const load = createRequire(import.meta.url);

/** Without a byte-order mark, UTF-16 shows as a zero in every other byte of mostly Latin text. */
function wideEncoding(bytes: Buffer): string | undefined {
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[0];
  const sample = bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map(
    (parity) => (2 * sample.filter((byte, i) => byte === 0 && i % 2 === parity).length) / sample.length,
  );
  if (odd > 0.7 && even < 0.1) return "utf-16le";
  return even > 0.7 && odd < 0.1 ? "utf-16be" : undefined;
}

function decodeBytes(bytes: Buffer): string {
  let encoding = wideEncoding(bytes);
  if (!encoding) {
    try {
      return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    } catch {
      // A legacy code page. The guess can only affect titles and names, which are the only places for such characters.
      const [guess] = (load("chardet") as typeof import("chardet")).analyse(bytes.subarray(0, 1 << 16));
      encoding = guess && guess.confidence > 50 && !/^(UTF|ISO-8859-1$)/.test(guess.name) ? guess.name : "windows-1252";
    }
  }
  const iconv = load("iconv-lite") as typeof import("iconv-lite");
  return iconv.decode(bytes, iconv.encodingExists(encoding) ? encoding : "windows-1252");
}

/** Text in any ordinary encoding, with \n for every kind of line end and plain spaces for unbreakable ones. */
export function decodeText(bytes: Buffer, file: string): string {
  const text = decodeBytes(bytes).replace(/^\uFEFF+/, "");
  // Old systems end a file with Control-Z, or pad it with zeros.
  let end = text.length;
  while (end > 0 && "\0\u001a".includes(text[end - 1])) end--;
  if (text.lastIndexOf("\0", end - 1) >= 0 && end > 0)
    throw new InputError("This is not a text file. Give a Nastran deck, a YAML model or a project.", { file });
  return text
    .slice(0, end)
    .replace(/\r+\n|[\r\u0085\u2028]/g, "\n")
    .replace(/[\u00a0\u202f\f]/g, " ");
}

export function readTextFile(file: string, maxBytes = MAX_TEXT_BYTES): string {
  const refuse = (message: string): never => {
    throw new InputError(message, { file });
  };
  try {
    const stats = statSync(file);
    if (!stats.isFile()) refuse("This is a folder or a device, not a file. Name the file itself.");
    if (stats.size > maxBytes)
      refuse(`The file is larger than ${maxBytes / 1e6} MB, the limit for its kind. Use a smaller model.`);
    return decodeText(readFileSync(file), file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    return refuse(
      code === "ENOENT"
        ? "There is no such file. Check its name and folder."
        : `The file cannot be read (${code}). Check its permissions.`,
    );
  }
}
