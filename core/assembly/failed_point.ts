import type { PointValues } from "../errors.ts";
import { time, timeStep } from "../dofs/mod.ts";
import { evaluate, type Scalar, Uniform } from "../graph/mod.ts";
import type { Trace } from "./trace.ts";

/** What a term saw at one point, from the values of its inputs there. */
export function pointValues(trace: Trace, values: ReadonlyMap<Scalar, number>): PointValues {
  const fields = trace.channels.flatMap(({ inputs }) => Object.values(inputs).flat());
  const own = new Set([...fields, ...trace.states.map(({ previous }) => previous), ...trace.means.map((m) => m.input)]);
  const isShared = (input: Scalar): boolean =>
    !own.has(input) && (!(input instanceof Uniform) || ["stage", "stage start", "transient"].includes(input.name!));
  return {
    time: values.get(time)!,
    step: values.get(timeStep)!,
    inputs: Object.fromEntries([...values].filter(([input]) => isShared(input)).map(([{ name }, x]) => [name, x])),
    means: trace.means.map(({ input }) => values.get(input) ?? NaN),
    states: trace.states.map(({ previous }) => [previous.name!, values.get(previous)!]),
    outputs: Object.fromEntries(trace.outputs.map(({ name, components }) => [name, evaluate(components, values)])),
  };
}
