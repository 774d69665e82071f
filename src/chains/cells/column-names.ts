import { squashed } from "../../tables/names.js";
import { MARKET_FIELDS, type MarketField, type Right } from "../entry.js";

/** What a call and a put each have of their own. */
const SIDED = ["bid", "ask", "price", "last", "vol", "bidVol", "askVol", "symbol"] as const;
export type Meaning =
  | (typeof SIDED)[number]
  | MarketField
  | "strike"
  | "moneyness"
  | "right"
  | "rightCode"
  | "expiry"
  | "tenor"
  | "date"
  | "stamp"
  | "traded"
  | "underlying"
  | "root"
  | "exercise"
  | "trade";

export const PRICES: readonly Meaning[] = ["bid", "ask", "price", "last"];
export const QUOTED: readonly Meaning[] = [...PRICES, "vol", "bidVol", "askVol"];

/** One thing that a column's name may mean. Its cells decide between several. */
export interface Sense {
  meaning: Meaning;
  /** Of two columns with one meaning, the lower rank is read. */
  rank: number;
  side?: Right;
}

const PRICE = "(price|prices|px|pr|prc|pric|quote|value|level)?";
const VOL = "(ivs?|ivols?|ivm|imp(l|lied)?vol(s|atility|atilities)?|vol|volatility)";
const EXPIRY = "(exp|expir|expiry|expire|expires|expiration|expirations|expiries|xpry|maturity|maturities|mat)";
const UNDERLYING = "(underlying|underlyer|underlier|undrlyg|under|und|ul|stock|stk|share|asset|base|futures?)(asset)?";
const TIME = "(time|timestamp|datetime|ts|unix|unixtime|epoch)(utc|ms|inlong)?";
const UNIT = "(in)?(calendar)?(days?|d|months?|years?|yrs?|y|yearfrac(tion)?)";
const RIGHT_NAMES = [
  "(call(or)?put|put(or)?call|cp|pc)(flag|type|ind|indicator|code)?|right|iscall",
  "(optn?|contract|instrument)?(type?|tp|class|kind|side|flag)|option|payoff",
];

/** Patterns for a whole name, in lower case and with only letters and digits. The best for a meaning come first. */
const NAMES: readonly [Meaning, ...string[]][] = [
  [
    "strike",
    `(strikes?|strk|impl(ied)?strike|exercise(?=p))${PRICE}k?|basispreis|ausubungspreis|prixdexercice|行权价|k`,
    "x",
  ],
  ["moneyness", "(log|forward|fwd|spot)?moneyness(k[sf]0?)?|k[sf]0?|relativestrike|strike(pct|percent)"],
  ["moneyness", "(log|ln)(m|k([sf]0?)?)", "(pct|percent)?from(last|spot)"],
  ["right", ...RIGHT_NAMES],
  ["rightCode", ...RIGHT_NAMES],
  ["expiry", `(contract)?${EXPIRY}(date|dt|day)?|exdate|dateof${EXPIRY}|verfall(stag|sdatum)?|falligkeit|echeance`],
  ["expiry", `${EXPIRY}${TIME}|vencimi?ento|scadenza|到期日|lasttradedateorcontractmonth|lasttradingda(y|te)`],
  ["expiry", `(contract|delivery|${EXPIRY})month|expirygroup|delivery(date)?|enddate`],
  [
    "tenor",
    `(time|t|days?|years?|months?)(to|till|until)${EXPIRY}(${UNIT})?|(dte|dtm|yte|ttm|tte|texp|tmat|tau|t)(${UNIT})?`,
  ],
  ["tenor", `(${EXPIRY}|tenors?|term|time|(rest)?laufzeit)(t|${UNIT})?|days(left)?|years|months|yearfrac(tion)?`],
  ["date", "(quote|data|trade|trading|trad|biz|business|asof|valuation|value|pricing|price|snapshot|obs|t)?(date|dt)"],
  ["date", "asof|(observation|download|fetch|report|market|current|eod)date|today|datum|fecha|handelstag|日期"],
  ["date", "(effective|evaluation|eval|val|calculation|calc|reference|ref|cob|session|run|scrape|collection)date"],
  ["stamp", `(quote|snapshot|creation|download|fetch|asof|read|quoteread)${TIME}|timestamp(utc|ms)?|datetime`],
  [
    "stamp",
    "ts(event|recv)?|windowstart|(bid|ask)(date|time)|localtimestamp|(fetched|retrieved|downloaded|captured|collected)(at)?|snapshot",
  ],
  [
    "traded",
    `last(trade|traded|sale)?(date|${TIME})(e[sd]?t)?|(last)?updated?(at|time)?|(trade)?time(inlong)?|last(day)?traded?`,
  ],
  ["bid", `(closing|close|px)?(bid|buy(?=p))${PRICE}(close)?|geld(kurs)?|achat|买价`],
  ["ask", `(closing|close|px)?(ask|offer|sell(?=p))${PRICE}(close)?|brief(kurs)?|vente|卖价`],
  ["price", `(px)?(mid|midpoint|midpt|middle|midmarket|mean)${PRICE}`, `mark${PRICE}`],
  ["price", `(daily|px)?(settle|settlement|sett|settl|settlem|sttlm)${PRICE}|abrechnungspreis|结算价`],
  ["price", "(market|mkt|observed|impl)?(prices?|px|premium)|preis|prix|precio", "value|market|mkt"],
  [
    "last",
    `(px)?last(sale|trade|traded)?${PRICE}|ltp|latest|letzter|dernier|最新价`,
    `(close|closing|cls)${PRICE}|收盘价`,
  ],
  ["vol", `(mid|mark|market|mkt|bs|black)?(?!vol$|volatility$)${VOL}(mid|mark)?|implizitevolatilitat|隐含波动率`],
  ["vol", "(mid|mark|market|mkt|smv)?(volatility|volatilitat|volatilite|vola)|implied", "vols?|sigma"],
  ["bidVol", `bid${VOL}|${VOL}bid|ivb`],
  ["askVol", `ask${VOL}|${VOL}ask|iva`],
  ["spot", `(underlying|ref)?spot${PRICE}(s0?|ref)?|index${PRICE}|s0?|estimateddeliveryprice`],
  [
    "underlyingPrice",
    `(active|current)?${UNDERLYING}(last|close|mid|mark)?${PRICE}|currentprice|price(of)?${UNDERLYING}`,
  ],
  ["underlyingPrice", `${UNDERLYING}price(last|close)`],
  [
    "underlyingPrice",
    `unadj(usted)?(stock)?(close)?${PRICE}|stockpriceforiv`,
    `adj(usted)?(stock)?close${PRICE}`,
    `${UNDERLYING}(bid|ask)${PRICE}`,
  ],
  ["forward", `(imp|implied)?(forward|fwd)${PRICE}|f|futures?${PRICE}`],
  ["rate", "(interest|riskfree|rf|zero|i)?rate|r|rf|riskfree"],
  ["discount", "discount(factor)?|df"],
  ["dividendYield", "(dividend|div)(yield|rate)|q"],
  ["underlying", `${UNDERLYING}(symbol|sym|ticker|name|code)?|basecurrency|basiswert|uscode`],
  ["underlying", "ticker", "(act|tckr)?(symbol|symb|sym)|product(id|code)?"],
  ["root", "root(symbol)?|tradingclass|class"],
  ["exercise", "exercise(style|type)?|style|type"],
  ["trade", "model(type)?|quantity|position"],
];

const PATTERNS = NAMES.flatMap(([meaning, ...patterns]) =>
  patterns.map((pattern) => ({ meaning, pattern: new RegExp(`^(?:${pattern})$`) })),
);
/** Words that say where a value comes from, its unit, or which of several it is. */
const PREFIX = /^(options?|best|details|greeks|lastquote|quote|day)/;
const SUFFIX = /(eod|pct|percent|usd[tc]?|eur|gbp|chf|jpy|inr|btc|eth|pts|points|(?<!\d)\d{1,4})$/;
const SIDE_WORDS = [/(call|put)(s(?!ett|ym|ig|ell|trike))?/, /^[cp]e/, /[cp]e$/];
const SIDE_LETTERS = [/^[cp]/, /[cp]$/];

function plainSenses(name: string): Sense[] {
  const shorter = name.replace(SUFFIX, "");
  for (const form of new Set([name, shorter, name.replace(PREFIX, ""), shorter.replace(PREFIX, "")])) {
    const senses = PATTERNS.flatMap(({ meaning, pattern }, rank) => (pattern.test(form) ? [{ meaning, rank }] : []));
    if (senses.length > 0) return senses;
  }
  return [];
}

/** What a column with this name may hold, such as a call's bid for `[C_BID]`, `cBidPx` or `Bid (Calls)`. */
export function sensesOf(header: string): Sense[] {
  // "Bid: 1249" is a title's.
  if (/[:=] ?\d/.test(header)) return [];
  // A merge of two tables marks the names that they share with _x and _y.
  const name = squashed(header.replace(/_[xy]$/, ""))
    .replace(/^([cp])b$/, "$1bid")
    .replace(/^([cp])a$/, "$1ask");
  const plain = plainSenses(name);
  if (plain.length > 0) return plain;
  for (const marker of [...SIDE_WORDS, ...SIDE_LETTERS]) {
    const [word] = marker.exec(name) ?? [];
    if (!word) continue;
    const side = word[0] === "c" ? "call" : "put";
    const senses = plainSenses(name.replace(marker, "") || "value");
    const kept = SIDE_WORDS.includes(marker) ? senses : senses.filter(({ meaning }) => isSided(meaning));
    if (kept.length > 0) return kept.map((sense) => ({ ...sense, side }));
  }
  return [];
}

export function isSided(meaning: Meaning): boolean {
  return (SIDED as readonly Meaning[]).includes(meaning);
}

export function marketFieldOf(name: string): MarketField | undefined {
  const senses = sensesOf(name);
  return MARKET_FIELDS.find((field) => senses.some(({ meaning }) => meaning === field));
}
