import { assertAlmostEquals } from "@std/assert";
import { join } from "node:path";
import { loadScenario } from "../../core/mod.ts";

/** A unit cube of stiffness 1 on the floor z = 0, and on it a rigid one that may move only along z. */
function model(section, force) {
  const square = [[0, 0], [1, 0], [1, 1], [0, 1]];
  const nodes = [0, 1, 1, 2].flatMap((z) => square.map(([x, y]) => `${x},${y},${z}`));
  return `<febio_spec version="4.0"><Module type="solid"/>
    <Control><time_steps>1</time_steps><step_size>1</step_size><solver><dtol>1e-8</dtol></solver></Control>
    <Material>
      <material id="1" name="soft" type="isotropic elastic"><E>1</E><v>0</v></material>
      <material id="2" name="the punch" type="rigid body"/>
    </Material>
    <Mesh>
      <Nodes>${nodes.map((place, k) => `<node id="${k + 1}">${place}</node>`).join("")}</Nodes>
      <Elements type="hex8" name="a"><elem id="1">1,2,3,4,5,6,7,8</elem></Elements>
      <Elements type="hex8" name="b"><elem id="2">9,10,11,12,13,14,15,16</elem></Elements>
      <NodeSet name="cube">1,2,3,4,5,6,7,8</NodeSet>
      <Surface name="floor"><quad4 id="1">4,3,2,1</quad4></Surface>
      <Surface name="top"><quad4 id="1">5,6,7,8</quad4></Surface>
      <Surface name="face"><quad4 id="1">12,11,10,9</quad4></Surface>
      <SurfacePair name="pair"><primary>top</primary><secondary>face</secondary></SurfacePair>
    </Mesh>
    <MeshDomains><SolidDomain name="a" mat="soft"/><SolidDomain name="b" mat="the punch"/></MeshDomains>
    <Boundary><bc type="zero displacement" node_set="cube"><x_dof>1</x_dof><y_dof>1</y_dof></bc></Boundary>
    <Rigid>
      <rigid_bc type="rigid_fixed"><rb>2</rb>${
    [..."xyuvw"].map((dof) => `<R${dof}_dof>1</R${dof}_dof>`).join("")
  }</rigid_bc>
      <rigid_load type="rigid_force"><rb>2</rb><dof>Rz</dof><value>${force}</value></rigid_load>
    </Rigid>
    ${section}
    <Output><logfile><rigid_body_data data="z;Fz" file="punch.txt">2</rigid_body_data></logfile></Output>
  </febio_spec>`;
}

const contact = (type, more = "") =>
  `<Contact><contact type="${type}" surface_pair="pair"><penalty>4</penalty>${more}</contact></Contact>`;
const SYMMETRY = '<Constraints><constraint type="symmetry plane" surface="floor"/></Constraints>';
const WALL = `<Constraints><constraint type="rigid_wall" surface="floor">
  <penalty>2</penalty><plane>0,0,1,0</plane></constraint></Constraints>`;

// The compliances of the cube, the interface and the floor add up.
for (
  const [name, section, force, compliance] of [
    ["sliding-elastic on a symmetry plane", contact("sliding-elastic") + SYMMETRY, -1e-4, 1.25],
    [
      "two passes of sliding-facet-on-facet on a wall",
      contact("sliding-facet-on-facet", "<two_pass>1</two_pass>") + WALL,
      -1e-4,
      1.625,
    ],
    [
      "augmented tied-elastic",
      contact("tied-elastic", "<laugon>AUGLAG</laugon><tolerance>1e-5</tolerance>") + SYMMETRY,
      1e-4,
      1,
    ],
  ]
) {
  Deno.test(`FEBio's ${name} holds a rigid body under a force`, async () => {
    const folder = Deno.makeTempDirSync();
    try {
      Deno.writeTextFileSync(join(folder, "model.feb"), model(section, force));
      await (await loadScenario(join(folder, "model.feb"))).run({ out: join(folder, "out"), threads: 1 });
      const [, z, recorded] = Deno.readTextFileSync(join(folder, "punch.txt")).trim().split("\n").at(-1).split(" ").map(
        Number,
      );
      assertAlmostEquals((z - 1.5) / force, compliance, 1e-3);
      assertAlmostEquals(recorded / force, 1, 1e-6);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  });
}
