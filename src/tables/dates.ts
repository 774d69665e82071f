import { DAY, dayOf, folded, HOUR, MONTH_NAME, type Moment, monthOf } from "./calendar.js";

export type DateOrder = "dmy" | "mdy";

/** A date inside longer text. */
interface FoundDate extends Moment {
  /** The text on either side, in lower case. */
  before: string;
  after: string;
}

const LONGEST_TEXT = 400;
const MINUTE = HOUR / 60;
/** A spreadsheet's number for 1 January 1970, and its numbers for 1982 and 2119. */
const [SERIAL_EPOCH, FIRST_SERIAL, LAST_SERIAL] = [25_569, 30_000, 80_000];
/** 1985 and 2128, in seconds. */
const [FIRST_EPOCH, LAST_EPOCH] = [5e8, 5e9];

const YEAR = String.raw`(?:19|20|21)\d\d`;
const ANY_YEAR = String.raw`(?:${YEAR}|\d\d)(?![\d:])`;
const NAME = `(?<![a-z])(?<m>${MONTH_NAME})(?![a-z])`;
const ORDINAL = String.raw`(?<d>\d\d?)(?:st|nd|rd|th|er)?`;
const GAP = "(?:[-/.,_'’ ]{0,3}| de | of )";
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d)?(?: [a-z]{3,4})?`;
/** Tried in this order. The groups `a` and `b` are the day and the month, either way round. */
const SPELLINGS = [
  String.raw`(?<y>${YEAR})(?:[-/._]|[年년.] ?)(?<m>\d\d?)(?:[-/._]|[月월.] ?)(?<d>\d\d?)(?:[日일]|(?!\d)|(?=\d\d:))`,
  String.raw`(?<a>\d\d?)(?<mark>[-/_]|\. ?)(?<b>\d\d?)\k<mark>(?<y>${ANY_YEAR})`,
  String.raw`(?<y>${YEAR})[-/ ]?${NAME}[-/ ]?(?<d>\d\d?)(?![\d:])`,
  String.raw`${NAME}${GAP}${ORDINAL}(?!\d)${GAP}(?:${CLOCK} )?(?<y>${YEAR})(?!\d)`,
  `${ORDINAL}${GAP}${NAME}${GAP}(?<y>${ANY_YEAR})`,
  String.raw`${NAME}${GAP}${ORDINAL}(?!\d)${GAP}(?<y>${ANY_YEAR})`,
  String.raw`(?<y>${YEAR})(?<m>\d\d)(?<d>\d\d)(?:\d{4}|\d{6})?(?!\d)`,
  String.raw`(?<!\d[.,])(?<a>\d\d)(?<b>\d\d)(?<y>${YEAR})(?!\d)`,
].map((pattern) => new RegExp(String.raw`(?<!\d)${pattern}`, "g"));
const TIME =
  /^[t ,@_-]{0,4}(?:at )?(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?/;

const AMERICAN_ZONE = /^ (at |@ )?\d\d?:[\d:]+ ?([ap]m)? [ecmp][sd]?t\b/;

function withTime(day: number, rest: string): Moment {
  const [, hours, minutes, seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = TIME.exec(rest) ?? [];
  const hour = half ? (Number(hours) % 12) + (half === "pm" ? 12 : 0) : Number(hours);
  const time = hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * 1000;
  if (!(time > 0 && time <= DAY)) return { day };
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHours) * HOUR + Number(zoneMinutes) * MINUTE);
  return { day, instant: day * DAY + time - offset };
}

function atInstant(instant: number): Moment {
  const day = Math.floor(instant / DAY);
  return instant === day * DAY ? { day } : { day, instant };
}

/** Reads 20240621, 240621, a spreadsheet's serial, or seconds to nanoseconds since 1970. */
function fromNumber(value: number): Moment | undefined {
  if (value >= FIRST_SERIAL && value <= LAST_SERIAL) {
    return atInstant(Math.round(((value - SERIAL_EPOCH) * DAY) / 1000) * 1000);
  }
  const unit = [1, 1e3, 1e6, 1e9].find((unit) => value >= FIRST_EPOCH * unit && value < LAST_EPOCH * unit);
  if (unit) return atInstant(Math.round(value * (1000 / unit)));
  const day = value > 1e5 ? dayOf(Math.floor(value / 1e4), Math.floor(value / 100) % 100, value % 100) : undefined;
  return day === undefined ? undefined : { day };
}

/** Reads dates in any common spelling, and keeps what they show of the order of day and month. */
export class DateReader {
  /** The orders that some date, such as 13/01/2024, leaves no doubt of. */
  readonly proven = new Set<DateOrder>();
  /** The first date that the other order would read differently. */
  doubtful?: string;
  /** Whether a date in digits has a time in a zone of the United States, where the month comes first. */
  inAmericanZone = false;
  private readonly cache = new Map<string, Moment | undefined>();
  private readonly order?: DateOrder;

  /** With no order, 01/02/2024 is read month first, and 01.02.2024 day first as it is wherever dots are used. */
  constructor(order?: DateOrder) {
    this.order = order;
  }

  /** The date that a cell holds. */
  read(cell: string): Moment | undefined {
    if (cell === "") return undefined;
    if (!this.cache.has(cell)) {
      // A spreadsheet may have grouped the digits of 20240621.
      const digits = /^\d\d(\D\d{3}){2}$/.test(cell) ? cell.replace(/\D/g, "") : cell;
      const number = /^\d{5,19}([.,]\d*)?(e\+?\d+)?$|^\d\.\d+e\+?\d+$/i.test(digits) ? digits.replace(",", ".") : "";
      this.cache.set(cell, fromNumber(Number(number)) ?? this.findAll(cell)[0]);
    }
    return this.cache.get(cell);
  }

  /** Every date in a title, a footer or a file's name. */
  findAll(source: string): FoundDate[] {
    const text = folded(source.slice(0, LONGEST_TEXT)).normalize("NFC").replace(/\s+/g, " ");
    const found: FoundDate[] = [];
    let left = text;
    for (const spelling of SPELLINGS) {
      for (const { 0: written, index, groups = {} } of left.matchAll(spelling)) {
        const { y, m, d, a } = groups;
        const day = a ? this.eitherWay(groups, written) : dayOf(Number(y), monthOf(m), Number(d));
        if (day === undefined) continue;
        const end = index + written.length;
        if (a && AMERICAN_ZONE.test(text.slice(end))) this.inAmericanZone = true;
        found.push({ ...withTime(day, text.slice(end)), before: text.slice(0, index), after: text.slice(end) });
        left = left.slice(0, index) + "#".repeat(written.length) + left.slice(end);
      }
    }
    return found.sort((a, b) => a.before.length - b.before.length);
  }

  private eitherWay({ a, b, y, mark = "" }: Record<string, string>, written: string): number | undefined {
    const days = { dmy: dayOf(Number(y), Number(b), Number(a)), mdy: dayOf(Number(y), Number(a), Number(b)) };
    if (days.dmy === days.mdy) return days.dmy;
    if (days.dmy === undefined || days.mdy === undefined) {
      this.proven.add(days.dmy === undefined ? "mdy" : "dmy");
      return days.dmy ?? days.mdy;
    }
    if (mark[0] === "." && !this.order && !this.proven.has("mdy")) return days.dmy;
    this.doubtful ??= written;
    return days[this.order ?? "mdy"];
  }
}
