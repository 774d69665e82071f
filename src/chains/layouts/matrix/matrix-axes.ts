import { isNumeric } from "../../../tables/numbers.js";
import { fileFault } from "../../../tables/row.js";
import { extent } from "../../../tables/values.js";
import { readTenors, tenorOf } from "../../cells/tenors.js";
import { monthlyExpiryOf, warnOfThirdFriday } from "../../cells/words.js";
import { type Entry, type TableReading, warn } from "../../entry.js";
import { areNear, areSigned, isAtTheMoney, levelOf, mayBeMoneyness } from "../../moneyness.js";

/** The labels of a matrix, and what may explain them. */
interface Labels {
  down: string[];
  across: string[];
  corner: string;
  titles: string;
  spot?: number;
}

interface Axes {
  strikesDown: boolean;
  strikes: number[];
  times: Pick<Entry, "expiry" | "tenor">[];
  /** The words that describe the strikes, where these are moneyness. */
  moneynessLabel?: string;
}

const LONGEST_LABEL = 40;
const STRIKE_WORD = /strike|moneyness|\bk\b/i;
const TIME_WORD = /tenor|matur|expir|term|days|years|months|time|\b(t|dte|ttm)\b/i;
/** Tenors span a wider ratio than strikes do, by at least this factor where that alone must tell them apart. */
const CLEARLY_WIDER = 2;

/** Without the name in "K=90", "T=0.5" or "IV_30D", or the X that R puts before a number. */
function bare(cell: string): string {
  return cell.replace(/^((k|t|strike|iv|vol)[ =_]{1,3}(?=\d)|[kx](?=\d[\d.]))/i, "");
}

function isTime(cell: string, { dates }: TableReading): boolean {
  if (isNumeric(cell)) return /^20\d{6}$/.test(cell) && dates.read(cell) !== undefined;
  return (
    (tenorOf(cell) ?? monthlyExpiryOf(cell) ?? dates.findAll(cell).find(({ before }) => before.length < 6)) !==
    undefined
  );
}

export function isLabel(cell: string, reading: TableReading): boolean {
  if (cell === "" || cell.length > LONGEST_LABEL) return false;
  return isNumeric(bare(cell)) || isAtTheMoney(cell) || isTime(bare(cell), reading);
}

function isRelative(cell: string): boolean {
  return cell.endsWith("%") || isAtTheMoney(cell);
}

function strikesAreDown({ down, across, corner, spot }: Labels, reading: TableReading): boolean {
  const [timesDown, timesAcross] = [down, across].map((cells) => cells.some((cell) => isTime(cell, reading)));
  if (timesDown && timesAcross) {
    throw fileFault("its matrix has tenors, dates or deltas both ways. One way must be strikes or moneyness.");
  }
  if (timesDown || timesAcross) return timesAcross;
  if (down.some(isRelative) !== across.some(isRelative)) return down.some(isRelative);
  const [downValues, acrossValues] = [down, across].map((cells) => cells.map(reading.number));
  if (areSigned(downValues) !== areSigned(acrossValues)) return areSigned(downValues);
  const [downSpan, acrossSpan] = [downValues, acrossValues].map(extent).map(([least, greatest]) => greatest / least);
  // In "Strike \ Tenor" the first word is the rows'.
  const [strikeAt, timeAt] = [STRIKE_WORD, TIME_WORD].map((word) => word.exec(corner)?.index ?? Infinity);
  if (spot && areNear(spot, downValues) !== areNear(spot, acrossValues)) {
    const other = areNear(spot, downValues) ? acrossValues : downValues;
    const otherMayBeMoneyness = extent(other)[1] < 4 * extent(other)[0] && mayBeMoneyness(other);
    if (!otherMayBeMoneyness) return areNear(spot, downValues);
  }
  // A lone word in the corner may name either axis.
  const contrast = Math.max(downSpan / acrossSpan, acrossSpan / downSpan);
  const namesBoth = Math.max(strikeAt, timeAt) < Infinity;
  if (strikeAt !== timeAt && (namesBoth || !(contrast >= CLEARLY_WIDER ** 2))) return strikeAt < timeAt;
  if (contrast >= CLEARLY_WIDER) return downSpan < acrossSpan;
  throw fileFault(
    'nothing says which way its matrix\'s strikes run. Write "Strike" or "Tenor" above the first column.',
  );
}

function isMoneyness(cells: readonly string[], { corner, titles, spot }: Labels, reading: TableReading): boolean {
  const { strikeUnit } = reading.options;
  if (cells.some(isRelative)) return true;
  if (strikeUnit) return strikeUnit === "moneyness";
  if (/moneyness|k ?\/ ?[sf]|% of (the )?(spot|forward)|strikes? ?\(?%/i.test(`${corner} ${titles}`)) return true;
  const levels = cells.map(reading.number);
  if (areSigned(levels)) return true;
  if (!mayBeMoneyness(levels) || !spot) return false;
  if (!areNear(spot, levels)) return true;
  if (!STRIKE_WORD.test(corner) && spot !== 1 && spot !== 100) {
    warn(
      reading,
      "assumed-unit",
      "The matrix's levels are read as strikes. If they are not, give --strike-unit moneyness.",
    );
  }
  return false;
}

function readTimes(cells: readonly string[], label: string, reading: TableReading): Axes["times"] {
  const tenors = readTenors(cells, label, reading);
  return cells.map((cell) => {
    if (tenors.has(cell)) return { tenor: tenors.get(cell) };
    const monthly = monthlyExpiryOf(cell);
    if (monthly) warnOfThirdFriday(reading);
    return { expiry: monthly ?? reading.dates.read(cell) };
  });
}

/** Tells a matrix's strikes from its tenors, and reads both. */
export function readAxes(written: Labels, reading: TableReading): Axes {
  const labels = { ...written, down: written.down.map(bare), across: written.across.map(bare) };
  if (/delta/i.test(`${labels.corner} ${labels.titles}`)) {
    throw fileFault("its matrix is by delta, which is not read. Give vols by strike or moneyness.");
  }
  const strikesDown = strikesAreDown(labels, reading);
  const [strikes, times] = strikesDown ? [labels.down, labels.across] : [labels.across, labels.down];
  const words = `${labels.corner} ${labels.titles}`;
  const forward =
    strikes.some((cell) => /^atmf$/i.test(cell)) || /(of|to) (the )?forward|forward moneyness/i.test(words);
  const convention = `${labels.corner} ${words.match(/\b([ksf] ?\/ ?[ksf]\b|log)/gi)?.join(" ")} ${forward ? "forward" : ""}`;
  return {
    strikesDown,
    strikes: strikes.map((cell) => levelOf(cell, reading)),
    times: readTimes(times, words, reading),
    moneynessLabel: isMoneyness(strikes, labels, reading) ? convention : undefined,
  };
}
