/// <reference lib="dom" />
import type { Content } from "../content.ts";
import { addCharts } from "./charts.ts";
import { addViewer } from "./viewer.ts";

const content: Content = JSON.parse(document.getElementById("content")!.textContent!);
content.sections.forEach(({ charts, scene }, index) => {
  const section = document.getElementById(`section-${index}`)!;
  if (scene) addViewer(section, scene);
  if (charts) addCharts(section, charts);
});
