import { analysis } from "@stroma/sdk";
import { confined, unconfined } from "./geometry.ts";
import { testParameters, TestRun } from "./test_run.ts";

const confinedCompression = analysis.define({
  name: "confined-compression",
  doc: "A porous layer in a sealed chamber, under a draining piston. Its properties may vary with the height z.",
  parameters: testParameters,
  create: (test, context) => new TestRun(test, confined(test.height, test.shortening), test.height / 2, context),
});

const unconfinedCompression = analysis.define({
  name: "unconfined-compression",
  doc: "A porous disc between frictionless, sealed platens, draining at its rim.",
  parameters: {
    ...testParameters,
    radius: { type: "number", unit: "m", above: 0, typical: 3e-3, doc: "The specimen's radius" },
  },
  create: (test, context) =>
    new TestRun(test, unconfined(test.radius, test.height, test.shortening), test.radius, context),
});

export default [confinedCompression, unconfinedCompression];
