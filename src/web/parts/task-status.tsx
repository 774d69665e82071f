import type { JSX } from "preact";
import type { Task } from "../use-task.js";

export function TaskStatus({ task: { status, stop } }: { task: Task }): JSX.Element | null {
  if (!status) return null;
  const { done = 0, total = 0 } = status.progress ?? {};
  return (
    <p class="actions task">
      {/* A bar with no value is animated, which would take from the device that is being timed. */}
      {done > 0 && <progress aria-label={status.label} value={done} max={total} />}
      <span>{status.label}…</span>
      <button type="button" onClick={stop}>
        Stop
      </button>
    </p>
  );
}
