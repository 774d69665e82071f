import { useRef, useState } from "preact/hooks";
import type { Progress } from "../scheduler/options.js";
import { messageOf } from "../validation/errors.js";
import { Engine, type Run } from "./engine.js";

interface Status {
  label: string;
  progress?: Progress;
}

/** Says what is being done now, and returns what follows its progress. */
type Announce = (label: string) => (progress: Progress) => void;

type Work = (run: Run, announce: Announce) => Promise<void>;

export interface Task {
  /** Undefined while nothing runs. */
  status: Status | undefined;
  error: string | undefined;
  isStopped: boolean;
  /** Stops what is running, and starts this once it has ended. */
  start(work: Work): void;
  stop(): void;
  /** Starts the last work again. */
  restart(): void;
}

/**
 * One piece of work at a time, in a worker. Work that is replaced may go on until it is `patience` milliseconds old,
 * or nothing would ever be drawn while a slider moves. Of all that waits behind it, only the last is run.
 */
export function useTask(patience = 0): Task {
  const [status, setStatus] = useState<Status>();
  const [error, setError] = useState<string>();
  const [isStopped, setStopped] = useState(false);
  const [engine] = useState(() => new Engine());
  const running = useRef<{ controller: AbortController; since: number } | undefined>(undefined);
  const waiting = useRef<Work | undefined>(undefined);
  const latest = useRef<Work | undefined>(undefined);

  const announce: Announce = (label) => {
    setStatus({ label });
    return (progress) => setStatus({ label, progress });
  };

  async function drain(): Promise<void> {
    for (let work = waiting.current; work; work = waiting.current) {
      const controller = new AbortController();
      [waiting.current, running.current] = [undefined, { controller, since: performance.now() }];
      setError(undefined);
      await work(engine.until(controller.signal), announce).catch((cause: unknown) => {
        if (!controller.signal.aborted) setError(messageOf(cause));
      });
    }
    running.current = undefined;
    setStatus(undefined);
  }

  function start(work: Work | undefined): void {
    waiting.current = latest.current = work;
    setStopped(false);
    if (!running.current) return void drain();
    const { controller, since } = running.current;
    setTimeout(() => controller.abort(), since + patience - performance.now());
  }

  function stop(): void {
    waiting.current = undefined;
    running.current?.controller.abort();
    setStopped(true);
  }

  return { status, error, isStopped, start, stop, restart: () => start(latest.current) };
}
