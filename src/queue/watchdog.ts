import { StrikewaveError } from "../validation/errors.js";
import { type ConnectionSettings, DEFAULT_WAIT } from "./connection.js";

const TICK_MILLISECONDS = 250;
/** Without an answer for this many, Redis is taken for gone even if its socket is open. */
const QUIET_TICKS = 12;

/** Says at once what a client is waiting for, and bounds the wait. It counts ticks, so that a busy client blames nobody else. */
export class Watchdog {
  private readonly timer = setInterval(() => this.tick(), TICK_MILLISECONDS);
  private quietTicks = 0;
  private troubledTicks = 0;
  private trouble: string | undefined;
  private told: string | undefined;

  constructor(
    private readonly label: string,
    private readonly settings: ConnectionSettings,
    private readonly isConnected: () => boolean,
    private readonly giveUp: (error: StrikewaveError) => void,
  ) {}

  /** Redis has answered. `trouble` says why no part can be priced, if none can. */
  heard(trouble?: string): void {
    this.quietTicks = 0;
    this.trouble = trouble;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const { notify, wait = DEFAULT_WAIT } = this.settings;
    const isLost = ++this.quietTicks > QUIET_TICKS || !this.isConnected();
    const trouble = isLost ? `Redis at ${this.label} has stopped answering.` : this.trouble;
    if (trouble !== this.told) notify(trouble ? `${trouble} Waiting up to ${wait} s.` : "The queue is moving.");
    this.told = trouble;
    this.troubledTicks = trouble ? this.troubledTicks + 1 : 0;
    if (this.troubledTicks * TICK_MILLISECONDS <= 1000 * wait) return;
    this.troubledTicks = 0;
    this.giveUp(new StrikewaveError("device", `${trouble} Gave up after ${wait} s.`));
  }
}
