import type { Argument, Simulation } from "@stroma/sdk";

const COUNT = { type: "integer", atLeast: 0 } as const;

export const SCHEDULE = {
  type: "list",
  default: [],
  doc: "When to write, for each stage in turn. By default, at the start and after every step",
  of: {
    type: "object",
    parameters: {
      every: { ...COUNT, default: 1, doc: "After every so many steps of the stage; 0 for none" },
      first: { ...COUNT, default: 0, doc: "The step from which to count" },
      last: { ...COUNT, optional: true, doc: "The last step that counts" },
      times: { type: "list", of: { type: "number", unit: "s" }, default: [], doc: "Also after steps that end here" },
      start: { type: "boolean", default: true, doc: "In the first stage: also at time 0" },
    },
  },
} as const;

/** Counts the steps of each stage, and tells which are to be written. */
export class Schedule {
  /** Within the stage; 0 is the initial state. */
  step = -1;
  #stage = 1;

  constructor(private readonly stages: Argument<typeof SCHEDULE>, private readonly simulation: Simulation) {}

  get position(): number[] {
    return [this.step, this.#stage];
  }

  set position(saved: number[]) {
    [this.step, this.#stage] = saved;
  }

  /** Call once for the initial state and once after each step. */
  advance(): boolean {
    const { time, stage: { number } } = this.simulation.solution;
    this.step = number === this.#stage ? this.step + 1 : 1;
    this.#stage = number;
    const { every = 1, first = 0, last = Infinity, times = [], start = true } = this.stages[number - 1] ?? {};
    if (this.step === 0) return start;
    const isRegular = every > 0 && this.step >= first && this.step <= last && (this.step - first) % every === 0;
    return isRegular || times.some((each) => Math.abs(each - time) <= 1e-9 * time);
  }
}
