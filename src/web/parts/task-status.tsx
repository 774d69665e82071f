import type { JSX } from "preact";
import type { Task } from "../use-task.js";

/** One button both stops and starts again, so that it keeps the keyboard's place. */
export function TaskStatus({ task: { status, isStopped, stop, restart } }: { task: Task }): JSX.Element | null {
  if (!status && !isStopped) return null;
  const { done = 0, total = 0 } = status?.progress ?? {};
  return (
    <p class="actions task">
      {/* A bar with no value is animated, which would take from the device that is being timed. */}
      {done > 0 && <progress aria-label={status?.label} value={done} max={total} />}
      <span>{status ? `${status.label}…` : "Stopped."}</span>
      <button type="button" onClick={status ? stop : restart}>
        {status ? "Stop" : "Start again"}
      </button>
    </p>
  );
}
