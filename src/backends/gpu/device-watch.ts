import { waitPolitely } from "#webgpu";
import { POLL_MILLISECONDS } from "../breaks.js";
import { describeAdapter } from "./adapter.js";

// Time is counted in polls, so a host that was busy or asleep is not taken for a device that hung.
const pollsIn = (seconds: number): number => (1000 * seconds) / POLL_MILLISECONDS;
/** Long enough for a software driver to compile the largest kernel. */
const MOST_SILENT_SECONDS = 60;
/** WebGPU settles a mapping before the work that was submitted ahead of it is reported done. This is the grace. */
const MOST_MAPPING_SECONDS = 4;
const SECONDS_BEFORE_ASKING = 1;

interface Wait {
  signal: AbortSignal | undefined;
  isMapping: boolean;
  polls: number;
  lastPoll: number;
  reject(reason: unknown): void;
}

const watches = new WeakMap<GPUDevice, DeviceWatch>();

/** Makes every wait for a device end: with its answer, its loss, its silence, or the call's signal. */
export class DeviceWatch {
  /** Why the device is gone for good, if it is. */
  loss: string | undefined;
  /** Whether it has ever left a wait unanswered. */
  hasHung = false;
  private readonly waits = new Set<Wait>();
  private silentPolls = 0;
  private stopPolling: (() => void) | undefined;

  private constructor(private readonly device: GPUDevice) {
    device.lost.then(({ reason, message }) => {
      this.loss = `the device was lost (${message || reason})`;
      for (const wait of this.waits) wait.reject(new Error(this.loss));
    });
  }

  /** One for each device, since its `lost` holds every listener for as long as it lives. */
  static of(device: GPUDevice): DeviceWatch {
    const watch = watches.get(device) ?? new DeviceWatch(device);
    watches.set(device, watch);
    return watch;
  }

  until<T>(answer: Promise<T>, signal?: AbortSignal, isMapping = false): Promise<T> {
    let wait: Wait;
    return new Promise<T>((resolve, reject) => {
      wait = { signal, isMapping, polls: 0, lastPoll: Infinity, reject };
      this.waits.add(wait);
      this.stopPolling ??= this.startPolling();
      answer.then(resolve, reject);
      if (this.loss) reject(new Error(this.loss));
    }).finally(() => this.end(wait));
  }

  private end(wait: Wait): void {
    this.waits.delete(wait);
    if (!wait.signal?.aborted) this.silentPolls = 0;
    if (this.waits.size > 0) return;
    this.stopPolling?.();
    [this.stopPolling, this.silentPolls] = [undefined, 0];
  }

  private startPolling(): () => void {
    const timer = setInterval(() => this.poll(), POLL_MILLISECONDS);
    let wake: (() => void) | undefined;
    // One run of naps serves all the waits that overlap.
    if (describeAdapter(this.device.adapterInfo).software) waitPolitely(new Promise<void>((end) => (wake = end)));
    return () => {
      clearInterval(timer);
      wake?.();
    };
  }

  private poll(): void {
    const isSilent = ++this.silentPolls > pollsIn(MOST_SILENT_SECONDS);
    for (const wait of this.waits) {
      if (wait.signal?.aborted) wait.reject(wait.signal.reason);
      else if (isSilent) this.giveUp(wait, `the device did not answer for ${MOST_SILENT_SECONDS} seconds`);
      else if (++wait.polls > wait.lastPoll) this.giveUp(wait, "the device finished, but never returned the results");
      else if (wait.isMapping && wait.polls === pollsIn(SECONDS_BEFORE_ASKING)) this.hurry(wait).catch(wait.reject);
    }
  }

  private async hurry(wait: Wait): Promise<void> {
    await this.device.queue.onSubmittedWorkDone();
    wait.lastPoll = wait.polls + pollsIn(MOST_MAPPING_SECONDS);
  }

  private giveUp(wait: Wait, reason: string): void {
    this.hasHung = true;
    wait.reject(new Error(reason));
  }
}
