import { command } from "@stroma/sdk";
import { sampleOf, sourceArguments, sourceOptions, sourceScenario } from "@stroma/point";
import { cSource } from "./c_source.ts";
import { traceLaw } from "./traced_law.ts";
import { umatSource } from "./umat_source.ts";

const WRITERS = { c: { ending: ".c", write: cSource }, umat: { ending: "_umat.f", write: umatSource } };

export default command({
  name: "export",
  doc: "write a solid law as C and as an Abaqus UMAT",
  ownFolder: true,
  arguments: sourceArguments,
  options: { ...sourceOptions, to: { choices: ["c", "umat"], doc: "only this language" } },
  async run(values, context): Promise<void> {
    const { out, print, warn, registry } = context;
    const sample = await sampleOf(await sourceScenario(values, context), values.region);
    if (sample.small) {
      warn(`The region "${sample.region}" is at small strain, but its law is exported at finite strain.`);
    }
    const sources = registry.used().filter(({ name }) => name !== "export" && name !== "point");
    const law = traceLaw(sample, sources.map(({ name, version }) => `${name}@${version}`));
    const files = (values.to ? [WRITERS[values.to]] : Object.values(WRITERS)).map(({ ending, write }) => {
      const name = law.identifier + ending;
      return { name, path: out.file(name), text: write(law) };
    });
    out.open();
    for (const { name, text } of files) out.write(name, text);
    print(`Wrote ${files.map(({ path }) => path).join(" and ")}`);
  },
});
