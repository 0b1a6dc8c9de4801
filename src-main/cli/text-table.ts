export interface TextColumn {
  heading: string;
  values: readonly (number | string)[];
}

/** Text from a file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, "?");
}

export function formatNumber(value: number, digits = 6): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e10) return String(value);
  const size = Math.abs(value);
  return size >= 1e-3 && size < 10 ** digits ? value.toPrecision(digits) : value.toExponential(digits - 2);
}

/** Columns under their headings: numbers to the right, words to the left. */
export function formatTable(columns: readonly TextColumn[], maxRows = Infinity): string[] {
  const count = columns[0]?.values.length ?? 0;
  const cells = columns.map(({ heading, values }) => {
    const texts = [
      heading,
      ...values.slice(0, maxRows).map((value) => (typeof value === "number" ? formatNumber(value) : value)),
    ];
    const width = texts.reduce((widest, text) => Math.max(widest, text.length), 0);
    return texts.map((text) =>
      typeof values[0] === "string" && !/^[\d.]+%$/.test(values[0]) ? text.padEnd(width) : text.padStart(width),
    );
  });
  const lines = (cells[0] ?? []).map((_, row) => `  ${cells.map((column) => column[row]).join("  ")}`.trimEnd());
  return count > maxRows ? [...lines, `  ... and ${count - maxRows} more rows`] : lines;
}
