import { distance } from "fastest-levenshtein";

const LONGEST_NAME = 64;

function letters(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, "");
}

/** The known name closest to `name`, if it takes edits to no more than `share` of its letters. */
export function nearestName(name: string, known: readonly string[], share = 0.5): string | undefined {
  const typed = letters(name.slice(0, LONGEST_NAME));
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const wanted = letters(candidate);
    const edits = distance(typed, wanted) / Math.max(typed.length, wanted.length);
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return least <= share ? nearest : undefined;
}

/** A sentence to append to a message, or nothing where no name is near. */
export function suggestion(name: unknown, known: readonly string[]): string {
  const nearest = typeof name === "string" ? nearestName(name, known) : undefined;
  return nearest === undefined ? "" : ` Did you mean ${nearest}?`;
}
