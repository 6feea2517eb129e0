/** Plain scenario data, as it would be written in YAML. */
export type ScenarioData = Record<string, unknown>;

/**
 * One element of another program's model file, as a plugin sees it while translating it into scenario data.
 * A child that is missing and has no `fallback` is an error, and so is one that nobody reads or ignores.
 */
export interface ForeignElement {
  has(tag: string): boolean;
  /** A child's value: a number, or a formula where it follows a curve or varies in space. */
  value(tag: string, fallback?: number | string): number | string;
  /** A child's value, which must be a constant. */
  number(tag: string, fallback?: number): number;
  flag(tag: string, fallback?: boolean): boolean;
  text(tag: string, fallback?: string): string;
  vector(tag: string, fallback?: readonly (number | string)[]): (number | string)[];
  attribute(name: string): string | undefined;
  /** A child that is itself a plugin of `kind`, translated by whichever definition claims its type. */
  nested(tag: string, kind: { readonly name: string }): ScenarioData;
  nestedList(tag: string, kind: { readonly name: string }): ScenarioData[];
  /** Accepts children that do not change the answer. */
  ignore(...tags: string[]): void;
  /** Reports something that is not supported, at the child `tag` or at the element. */
  refuse(reason: string, tag?: string): void;
}

/** For each name that a foreign format uses, how to write that element's parameters. */
export type Translations = Readonly<Record<string, (element: ForeignElement) => ScenarioData>>;
