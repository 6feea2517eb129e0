import { suggest } from "@stroma/sdk";
import { Faults } from "./faults.ts";
import { Geometry } from "./geometry.ts";
import { Materials } from "./materials.ts";
import { MeshData } from "./mesh_data.ts";
import type { Tag } from "./xml.ts";

/** The sections whose children all become conditions. */
const CONDITIONS = ["Initial", "Boundary", "Loads", "Constraints", "Contact", "Rigid"];
const OTHERS = [
  "Module",
  "Control",
  "Globals",
  "Material",
  "Mesh",
  "MeshDomains",
  "MeshData",
  "Step",
  "LoadData",
  "Output",
];

export interface Step {
  readonly name?: string;
  readonly control: Tag;
  readonly conditions: readonly Tag[];
}

/** A model in format 4.0, sorted into its parts. All that needs no plugin is read here, once. */
export class Source {
  readonly faults = new Faults();
  readonly module: string;
  readonly geometry: Geometry;
  readonly data: MeshData;
  readonly materials: Materials;
  readonly conditions: readonly Tag[];
  readonly steps: readonly Step[];

  constructor(readonly root: Tag) {
    const { faults } = this, meshes = root.all("Mesh");
    this.module = (root.child("Module") ?? root.fail("The model has no <Module>.")).require("type");
    if (meshes.length === 0) root.fail("The model has no <Mesh>.");
    this.geometry = new Geometry(meshes[0].make("Mesh", {}, meshes.flatMap(({ children }) => children)), faults);
    this.data = new MeshData(this.geometry, root.all("MeshData"), faults);
    this.materials = new Materials(root, this.geometry, this.data, faults);
    this.conditions = this.#conditionsIn(root, OTHERS);
    this.steps = this.#readSteps();
    for (const tag of root.all("Globals").flatMap(({ children }) => children)) {
      if (tag.children.length === 0 || ["Constants", "Variables"].includes(tag.name)) continue;
      faults.add(`<${tag.name}> is not supported.`, tag);
    }
  }

  #conditionsIn(parent: Tag, others: readonly string[]): Tag[] {
    for (const section of parent.children) {
      const { name, children, text } = section, known = [...CONDITIONS, ...others], near = suggest(name, known);
      if (known.includes(name)) continue;
      if (children.length === 0 && !text) this.faults.warn(`The empty section <${name}> is left out.`, section);
      else if (near.startsWith("Did")) this.faults.add(`The section <${name}> is not supported.`, section, near);
      else {
        const types = [...new Set(children.flatMap((child) => child.get("type") ?? []))].join(", ");
        this.faults.add(`The section <${name}> is not supported${types && `, nor its ${types}`}.`, section);
      }
    }
    return parent.children.filter(({ name }) => CONDITIONS.includes(name)).flatMap(({ children }) => children);
  }

  /** A `<Control>` outside the steps is a step of its own, before them. */
  #readSteps(): Step[] {
    const { root, faults } = this, first = root.child("Control");
    const steps = root.all("Step").flatMap(({ children }) => children).flatMap((step): Step[] => {
      const control = step.child("Control"), conditions = this.#conditionsIn(step, ["Control"]);
      if (step.name === "step" && control) return [{ name: step.get("name"), control, conditions }];
      faults.add(step.name === "step" ? "This step has no <Control>." : `<Step> cannot hold <${step.name}>.`, step);
      return [];
    });
    if (first?.children.length) steps.unshift({ control: first, conditions: [] });
    if (steps.length === 0) faults.add("The model has no <Control> and no step.", root);
    return steps;
  }
}
