import type { JSX } from "preact";
import type { Task } from "../use-task.js";

export function TaskStatus({ task: { status, stop } }: { task: Task }): JSX.Element | null {
  if (!status) return null;
  const { done = 0, total = 0 } = status.progress ?? {};
  return (
    <p class="actions task">
      {/* With no value it only shows that work goes on. */}
      <progress key={String(done > 0)} aria-label={status.label} {...(done > 0 && { value: done, max: total })} />
      <span>{status.label}…</span>
      <button type="button" onClick={stop}>
        Stop
      </button>
    </p>
  );
}
