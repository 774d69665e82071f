import { listed } from "../tables/names.js";
import { fileFault } from "../tables/row.js";
import { defined } from "../tables/values.js";
import { describe } from "../validation/fields.js";
import { countDropped } from "./chain.js";
import { type Entry, type Reading, warn } from "./entry.js";

/** What a root adds to its underlying's name for weeklies, quarterlies, another settlement or an adjustment. */
const ROOT_ENDING = /(W|P|Q|AM|PM|\d)$/;
const SHORTEST_STEM = 3;

/** ^SPX, $SPX.X and spx are one name. */
function plainName(name: string): string {
  return name.toUpperCase().replace(/^[$^._]|\.X$/g, "");
}

function familyOf(name: string, names: ReadonlySet<string>): string {
  const stems = [name.replace(ROOT_ENDING, ""), name.slice(0, -1)];
  const stem = ROOT_ENDING.test(name) && stems.find((stem) => stem.length >= SHORTEST_STEM && names.has(stem));
  return stem || name;
}

/** Keeps the options of one underlying. Where a title gives one spot for the file, all its roots are one's. */
export function pickUnderlying(
  entries: Entry[],
  hasOneSpot: boolean,
  reading: Reading,
): { entries: Entry[]; underlying?: string } {
  const wanted = reading.options.underlying;
  const nameOf = ({ underlying, root }: Entry): string | undefined => underlying ?? root;
  const written = [...new Set(defined(entries.map(nameOf)))];
  const names = new Set(written.map(plainName));
  const known = new Set(wanted === undefined ? names : [...names, plainName(wanted)]);
  const families = new Map(written.map((name) => [name, familyOf(plainName(name), known)]));
  const distinct = [...new Set(families.values())];
  const isOne = distinct.length <= 1 || (hasOneSpot && entries.every(({ underlying }) => underlying === undefined));
  // A column of symbols may hold the roots.
  if (names.size > distinct.length) for (const entry of entries) entry.root ??= entry.underlying;

  if (wanted === undefined) {
    if (!isOne) {
      throw fileFault(`it has ${distinct.length} underlyings (${listed(distinct)}). Pick one with --underlying.`);
    }
    return { entries, underlying: written.sort((a, b) => a.length - b.length)[0] };
  }
  const name = plainName(wanted);
  const kept = entries.filter(
    (entry) => families.get(nameOf(entry) ?? "") === name || plainName(entry.root ?? "") === name,
  );
  if (kept.length > 0) {
    countDropped(reading.dropped, "other underlying", entries.length - kept.length);
    return { entries: kept, underlying: wanted };
  }
  if (!isOne)
    throw fileFault(`it has no underlying ${describe(wanted)}, only ${listed(distinct)}. Check --underlying.`);
  if (distinct.length > 0) {
    warn(
      reading,
      "overridden",
      `The underlying is taken as ${describe(wanted)}, though the file has ${listed(distinct)}.`,
    );
  }
  return { entries, underlying: wanted };
}
