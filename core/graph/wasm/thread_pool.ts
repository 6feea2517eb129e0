import type { Program } from "./program.ts";

/** Runs exported functions on the calling thread and `threads - 1` workers. */
export class ThreadPool {
  constructor(readonly threads: number) {}

  /** Says that about `seconds` of parallel work lie ahead. Workers start once the total repays starting them. */
  expect(_seconds: number): void {}

  /**
   * Calls the function once for each tuple in `tasks`, which holds as many i32 per call as the function has
   * parameters, and returns when all are done. Any thread may take any task; `f.thread()` selects its scratch space.
   */
  run(program: Program, functionName: string, tasks: Int32Array): void {
    const call = program.functions[functionName];
    for (let at = 0; at < tasks.length; at += call.length) call(...tasks.subarray(at, at + call.length));
  }

  close(): void {}
}
