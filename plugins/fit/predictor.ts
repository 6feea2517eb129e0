/** A model's answer for the rows of one data file. */
export interface Prediction {
  readonly values: readonly number[];
  /** Their derivatives by each unknown. */
  readonly slopes?: readonly (readonly number[])[];
}

/** Answers for the data files that share one model. */
export interface Predictor {
  predict(values: readonly number[], withSlopes: boolean): Promise<Prediction[]>;
  /** For a model that gives no slopes: the relative step of the differences that stand in. */
  readonly step?: number;
}
