// The variables that a fit changes.
import { type Arguments, type BaseContext, InputError, type Scenario, suggest, Units } from "@stroma/sdk";
import type { Values } from "@stroma/point";

const VALUE = { type: "number", unit: "any", optional: true } as const;

export const unknownParameters = {
  min: { ...VALUE, doc: "The lower bound" },
  max: { ...VALUE, doc: "The upper bound" },
  start: { ...VALUE, doc: "By default, the variable's value" },
  log: { type: "boolean", default: false, doc: "Searches the logarithm, for a positive value of unknown magnitude" },
} as const;

/** Its numbers are in the scenario's units. */
export interface Unknown {
  readonly name: string;
  readonly start: number;
  readonly min: number;
  readonly max: number;
  readonly log: boolean;
  /** The unit that the variable was written with, and its size. */
  readonly unit?: string;
  readonly size: number;
}

export function unitsOf({ document }: Scenario): Units {
  return new Units((document.data as Values).units as string | undefined);
}

export async function readUnknown(
  scenario: Scenario,
  name: string,
  { min = -Infinity, max = Infinity, start: given, log }: Arguments<typeof unknownParameters>,
  { placeOf }: BaseContext,
): Promise<Unknown> {
  const refuse = (message: string, hint?: string): never => {
    throw new InputError(message, { place: placeOf("parameters", name), hint });
  };
  const { variables } = scenario;
  if (!Object.hasOwn(variables, name)) {
    const hint = `${suggest(name, Object.keys(variables))} To fit a number, name it under "variables".`;
    refuse(`The scenario has no variable "${name}".`, hint);
  }
  const probe = scenario.withSections({ mesh: undefined, sets: undefined, analysis: { [name]: name } });
  const start = given ?? (await probe.read({ [name]: VALUE }, ["analysis"]))[name] as number;
  if (!(min < max)) refuse(`The bounds of "${name}" leave no room: ${min} is not below ${max}.`);
  if (start < min || start > max) refuse(`"${name}" starts at ${start}, outside its bounds.`, 'Give it a "start".');
  if (log && start <= 0) refuse(`"${name}" starts at ${start}, which has no logarithm.`);
  const [, unit] =
    /^\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*((?!e[-+]?\d)[\p{L}°%].*|(?<=\s)(?:\(|1\s*\/).*)$/iu.exec(`${variables[name]}`) ??
      [];
  return {
    name,
    start,
    min: log ? Math.max(min, 0) : min,
    max,
    log,
    unit,
    size: unit ? unitsOf(scenario).convert(`1 ${unit}`) : 1,
  };
}

export type Settings = Readonly<Record<string, number | string>>;

/** As overrides of variables, each with the unit that it was written with. */
export function settingsOf(unknowns: readonly Unknown[], values: readonly number[], digits = 17): Settings {
  return Object.fromEntries(unknowns.map(({ name, unit, size }, k) => {
    const number = Number((values[k] / size).toPrecision(digits));
    return [name, unit ? `${number} ${unit}` : number];
  }));
}

/** Those of the settings that name a variable of this scenario. */
export function known<T>(scenario: Scenario, settings: Readonly<Record<string, T>>): Record<string, T> {
  const { variables } = scenario;
  return Object.fromEntries(Object.entries(settings).filter(([name]) => Object.hasOwn(variables, name)));
}
