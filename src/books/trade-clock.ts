import { DAY, type Moment, yearsBetween } from "../tables/calendar.js";

/** Keeps one trade's dates in their order, where only some have a time of day. */
export class TradeClock {
  private readonly contractDates: { moment: Moment; years: number }[] = [];
  expiry?: Moment;

  /** Hours count only if the expiry has them, and a date with none is then at the expiry's hour. */
  yearsToDate(today: Moment, moment: Moment): number {
    const years = this.yearsTo(today, moment);
    this.contractDates.push({ moment, years });
    return years;
  }

  /** The spot is lower all through an ex-date, unless both it and a contract's date on that day have a time. */
  yearsToDividend(today: Moment, { day, instant }: Moment): number {
    const sameDay = this.contractDates.filter(({ moment }) => moment.day === day && !(instant && moment.instant));
    const own = instant ? this.yearsTo(today, { day, instant }) : yearsBetween(today, { day });
    return Math.min(own, ...sameDay.map(({ years }) => years));
  }

  private yearsTo(today: Moment, { day, instant }: Moment): number {
    const { expiry } = this;
    if (!expiry) return yearsBetween(today, { day, instant });
    return yearsBetween(today, {
      day,
      instant: expiry.instant && (instant ?? expiry.instant + (day - expiry.day) * DAY),
    });
  }
}
