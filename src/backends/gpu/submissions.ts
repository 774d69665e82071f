import type { AnyCommand } from "../backend.js";
import { workOf } from "../kernels/work.js";

const MOST_COMMANDS = 512;

/** Cuts a job into submissions that are each far short of a desktop's watchdog. There is always at least one. */
export function* submissionsOf(
  commands: readonly AnyCommand[],
  mostWork: number,
): Generator<{ part: AnyCommand[]; isLast: boolean }> {
  const works = new Map<AnyCommand, number>();
  let [part, spent]: [AnyCommand[], number] = [[], 0];
  for (const command of commands) {
    const work = works.get(command) ?? workOf(command);
    works.set(command, work);
    if (part.length === MOST_COMMANDS || (part.length > 0 && spent + work > mostWork)) {
      yield { part, isLast: false };
      [part, spent] = [[], 0];
    }
    part.push(command);
    spent += work;
  }
  yield { part, isLast: true };
}
