import type { WasmFunction } from "./program.ts";

/** The words of the array through which a pool and its workers talk. */
export const CONTROL = {
  /** A batch number, then in the bits of `unclaimed` how many of its tasks nobody has taken. Negative once closed. */
  ticket: 0,
  unclaimed: 0xfff,
  program: 1,
  function: 2,
  count: 3,
  unfinished: 16,
  /** The length of the message of a worker's failure, whose characters start at `message`. */
  failure: 17,
  message: 32,
  tasks: 256,
  /** A thread polls this many times, some tens of microseconds, before it sleeps. */
  spins: 20_000,
} as const;

export type WorkerMessage =
  | { readonly control: Int32Array; readonly thread: number }
  | {
    readonly id: number;
    readonly module: WebAssembly.Module;
    readonly memories: WebAssembly.ModuleImports;
    readonly forget?: number;
  };

/**
 * The whole of a worker. It is sent as text, which needs no permission to read files, so it may use nothing
 * outside itself. It returns to its event loop only to receive a program that it lacks.
 */
export function serve(scope: { onmessage: (event: { data: WorkerMessage }) => void }, at: typeof CONTROL): void {
  const programs = new Map<number, WasmFunction[]>();
  let control: Int32Array, thread: number;
  scope.onmessage = ({ data }) => {
    if ("control" in data) ({ control, thread } = data);
    else {
      const { exports } = new WebAssembly.Instance(data.module, { env: { ...data.memories, thread } });
      programs.set(data.id, Object.values(exports) as WasmFunction[]);
      programs.delete(data.forget ?? -1);
    }
    for (let ticket = Atomics.load(control, at.ticket); ticket >= 0; ticket = Atomics.load(control, at.ticket)) {
      const unclaimed = ticket & at.unclaimed;
      if (unclaimed === 0) {
        for (let spin = 0; spin < at.spins && Atomics.load(control, at.ticket) === ticket;) spin++;
        Atomics.wait(control, at.ticket, ticket);
        continue;
      }
      const functions = programs.get(Atomics.load(control, at.program));
      if (!functions) return;
      if (Atomics.compareExchange(control, at.ticket, ticket, ticket - 1) !== ticket) continue;
      try {
        const call = functions[control[at.function]];
        const first = at.tasks + (control[at.count] - unclaimed) * call.length;
        call(...control.subarray(first, first + call.length));
      } catch (error) {
        const message = (error as Error).message.slice(0, at.tasks - at.message);
        for (let index = 0; index < message.length; index++) control[at.message + index] = message.charCodeAt(index);
        Atomics.store(control, at.failure, message.length || 1);
      }
      if (Atomics.sub(control, at.unfinished, 1) === 1) Atomics.notify(control, at.unfinished);
    }
  };
}
