import { useEffect, useRef, useState } from "preact/hooks";
import type { PricedResult } from "../../scheduler/result.js";
import { type Task, useTask } from "../use-task.js";
import type { Question } from "./question.js";
import { type Surface, surfaceOf } from "./sheet.js";

export interface Quote {
  question: Question;
  result: PricedResult;
}

/** Each holds the question that it answers, which may be an older one. */
interface Prices {
  smile?: Surface;
  quote?: Quote;
  surface?: Surface;
  task: Task;
}

/** Long enough for a slow adapter to finish a surface while a slider is still moving. */
const PATIENCE_MILLISECONDS = 400;

/** Answers the latest question in parts, the quickest first. */
export function usePrices(question: Question, isShown: boolean): Prices {
  const [parts, setParts] = useState<Omit<Prices, "task">>({});
  const task = useTask(PATIENCE_MILLISECONDS);
  const asked = useRef("");
  useEffect(() => {
    if (!isShown || asked.current === question.key) return;
    asked.current = question.key;
    const show = (part: Omit<Prices, "task">): void => setParts((held) => ({ ...held, ...part }));
    task.start(async (run, announce) => {
      announce("Pricing");
      await run("check", question);
      show({ smile: surfaceOf(await run("smile", question)) });
      show({ quote: { question, result: await run("quote", question) } });
      show({ surface: surfaceOf(await run("surface", question, announce("Pricing the surface"))) });
    });
  }, [question, isShown]);
  return { ...parts, task };
}
