/** Ids as ranges, such as "1-4, 9 and 3 more". */
export function listIds(ids: Iterable<number>, maxRanges = 6): string {
  const sorted = Int32Array.from(new Set(ids)).sort();
  const ranges: string[] = [];
  let next = 0;
  while (next < sorted.length && ranges.length < maxRanges) {
    const first = sorted[next++];
    while (sorted[next] === sorted[next - 1] + 1) next++;
    ranges.push(sorted[next - 1] === first ? `${first}` : `${first}-${sorted[next - 1]}`);
  }
  return ranges.join(", ") + (next < sorted.length ? ` and ${sorted.length - next} more` : "");
}

/** "grid 4" or "grids 4-9". */
export function nameIds(noun: string, ids: Iterable<number>): string {
  const distinct = new Set(ids);
  return `${noun}${distinct.size === 1 ? "" : "s"} ${listIds(distinct)}`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
export const rounded = (value: number, digits = 4): string => String(Number(value.toPrecision(digits)));
/** A user's text inside a message. */
export const quoted = (text: string): string => `"${text.length > 60 ? `${text.slice(0, 60)}...` : text}"`;

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row.push(Math.min(row[j - 1] + 1, previous[j] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1])));
    }
    previous = row;
  }
  return previous[b.length];
}

/** A sentence that offers the nearest known name, or lists them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = Array.from(known).slice(0, 2000);
  if (names.length === 0) return "None is defined.";
  const distances = names.map((other) =>
    editDistance(name.slice(0, 60).toLowerCase(), other.slice(0, 60).toLowerCase()),
  );
  const least = Math.min(...distances);
  if (least <= Math.max(1, name.length / 3)) return `Did you mean ${quoted(names[distances.indexOf(least)])}?`;
  return `Use one of: ${names.slice(0, 24).join(", ")}${names.length > 24 ? ", ..." : ""}.`;
}
