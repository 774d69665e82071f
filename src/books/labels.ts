// What a column's name says: the field that it is, or the one that it nearly is.

import { OUTPUTS } from "../outputs/columns.js";
import { squashed } from "../tables/names.js";
import { nearestName } from "../validation/spelling.js";
import type { Field, Vocabulary } from "./fields.js";

const LONGEST_LABEL = 80;
const PERCENT = /[\s_]*(?:[([](?:in )?(?:%|pct|percent)[)\]]|(?:in )?%|(?<=[\s_])(?:pct|percent))$/i;
/** A unit that changes nothing. */
const PLAIN_UNIT = /[\s_]*[([]?(?<![a-z])(?:in )?(?:years?|yrs?|y|usd|eur|gbp|chf|jpy|decimal)[)\]]?$/i;
const PREFIX = /^(?:model|market|contract)\.(?!type$)/i;

/** Read as the field where no column has its own name. Without that field, no row could be priced. */
const OTHER_NAMES: Record<string, RegExp> = {
  model: /^model(type|name)$/,
  spot: /^(spot|underlying)(price|px)$/,
  rate: /^(interest|riskfree)rate$/,
  strike: /^strike(price|px)$/,
  maturity: /^(time|years)to(maturity|expiry)$/,
  expiry: /^(expiration|(expiry|expiration|exp|maturity)date)$/,
};

/** Names that users may mean for a field, but that could also mean something else. */
const LIKE_NAMES: [field: string, pattern: RegExp][] = [
  ["dividendYield", /^(q|dy|borrow(rate|cost)?|repo(rate)?|(d(i?v)|yie?ld|yeild).*(ld|rate)|yield|yld)$/],
  ["dividendYield or dividends", /^(cash|discrete)?(div[is]?|di?vds?|divid[ae]n[dt].*)$/],
  ["sigma", /^(vols?|vola|volatility|iv|imp(lied)?vol(atility)?)$/],
  ["rate", /^(r|rf|rfr|ir|riskfree|interest)$/],
  ["spot", /^(s|s0)$/],
  ["strike", /^k$/],
  ["maturity", /^(t|ttm|tenor|term|dte|days)$/],
  ["quantity", /^(qty|position|size|units|lots)$/],
  ["underlying", /^(und|ticker|symbol|underlier|underlyer)$/],
];
/** The share of its letters in which a name may differ from a field that the book has, and from one that it lacks. */
const [NEAR_PRESENT, NEAR_ABSENT] = [0.2, 0.34];
/** A shorter name is near too many words. */
const SHORTEST_NAME = 4;

export function isOutputName(name: string): boolean {
  return (OUTPUTS as readonly string[]).includes(name);
}

export interface Naming {
  field: Field;
  /** 0 for the name that an output gave it, 1 for its own, 2 for another. Of rival columns, the lowest is read. */
  rank: number;
  /** Its name says that its numbers are in percent. */
  isPercent: boolean;
}

export function namingOf(label: string, vocabulary: Vocabulary): Naming | undefined {
  if (label.length > LONGEST_LABEL) return undefined;
  const echoed = vocabulary.named(/^input_(.*)/.exec(label)?.[1] ?? "");
  if (echoed && isOutputName(echoed.name)) return { field: echoed, rank: 0, isPercent: false };
  const isPercent = PERCENT.test(label);
  const name = label.replace(PREFIX, "").replace(PERCENT, "");
  for (const form of [name, name.replace(PLAIN_UNIT, "")]) {
    const [other = ""] = Object.entries(OTHER_NAMES).find(([, pattern]) => pattern.test(squashed(form))) ?? [];
    const own = vocabulary.named(form);
    const field = own ?? vocabulary.named(other);
    if (field) return { field, rank: own && form === name && !isPercent ? 1 : 2, isPercent };
  }
  return undefined;
}

const sorted = (name: string): string => [...squashed(name)].sort().join("");

function wordsOf(label: string): string[] {
  return label.split(/[^\p{L}]+|(?<=\p{Ll})(?=\p{Lu})/u).map(squashed);
}

/** The field that a column which is no field may have been meant for. `absent` has those that no column holds. */
export function nearField(label: string, vocabulary: Vocabulary, absent: readonly string[]): string | undefined {
  const short = label.slice(0, LONGEST_LABEL).replace(PERCENT, "");
  const name = squashed(short);
  if (name === "date" || name === "") return undefined;
  const [like] = LIKE_NAMES.find(([, pattern]) => pattern.test(name)) ?? [];
  if (like) return like.split(" or ").some((field) => absent.includes(field)) ? like : undefined;
  const isLong = (field: string): boolean => field.length >= SHORTEST_NAME;
  const [lacking, words] = [absent.filter(isLong), wordsOf(short)];
  const isPartOf = (field: string): boolean => words.includes(field) || name.startsWith(squashed(field));
  return (
    nearestName(name, lacking, NEAR_ABSENT) ??
    absent.find((field) => field.length > 2 && sorted(field) === sorted(name)) ??
    lacking.find((field) => !isOutputName(field) && isPartOf(field)) ??
    nearestName(name, vocabulary.fields.map((field) => field.name).filter(isLong), NEAR_PRESENT)
  );
}
