export const DAY = 86_400_000;
export const HOUR = DAY / 24;
export const DAYS_IN_YEAR = 365;

/** A date as it was written, with or without a time. */
export interface Moment {
  /** Days since 1970. */
  day: number;
  /** Milliseconds since 1970. A time with no zone counts as UTC, and midnight as no time. */
  instant?: number;
}

const [FIRST_YEAR, LAST_YEAR] = [1950, 2150];
const CENTURY_PIVOT = 70;

/** English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTHS = [
  "jan january januar janv janvier ene enero gen gennaio janeiro januari",
  "feb february februar fev fevr fevrier febrero febbraio fevereiro februari",
  "mar march marz mrz mars marzo marco mrt maart",
  "apr april avr avril abr abril aprile",
  "may mai mayo mag maggio maio mei",
  "jun june juni juin junio giu giugno junho",
  "jul july juli juil juillet julio lug luglio julho",
  "aug august aout ago agosto augustus",
  "sep sept september septembre septiembre set settembre setembro",
  "oct october okt oktober octobre octubre ott ottobre out outubro",
  "nov november novembre noviembre novembro",
  "dec december dez dezember decembre dic diciembre dicembre dezembro",
];
const MONTH_NUMBERS = new Map(MONTHS.flatMap((names, index) => names.split(" ").map((name) => [name, index + 1])));

/** A pattern for any month's name, in lower case. */
export const MONTH_NAME: string = [...MONTH_NUMBERS.keys()].sort((a, b) => b.length - a.length).join("|");

/** From 1 to 12, of digits or a name; NaN for anything else. */
export function monthOf(text: string): number {
  return MONTH_NUMBERS.get(text.toLowerCase()) ?? Number(text);
}

/** Undefined where there is no such date. A year may have two digits. */
export function dayOf(year: number, month: number, day: number): number | undefined {
  const fullYear = year >= 100 ? year : year + (year < CENTURY_PIVOT ? 2000 : 1900);
  const time = Date.UTC(fullYear, month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && time < Date.UTC(fullYear, month);
  return exists && fullYear >= FIRST_YEAR && fullYear <= LAST_YEAR ? time / DAY : undefined;
}

export function isoDate(day: number): string {
  return new Date(day * DAY).toISOString().slice(0, 10);
}

/** In whole days, unless both have a time. */
export function yearsBetween(start: Moment, end: Moment): number {
  return (start.instant && end.instant ? (end.instant - start.instant) / DAY : end.day - start.day) / DAYS_IN_YEAR;
}

/** 0 is Sunday. */
export function weekdayOf(day: number): number {
  return new Date(day * DAY).getUTCDay();
}

/** Lower case without accents, as names are compared. */
export function folded(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}
