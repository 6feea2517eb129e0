export { type Outcome, runTask, type TaskOptions } from "./boundary.ts";
export { type Catalog, discover, type HostOptions, type Plugin } from "./catalog.ts";
export { type Manifest, SDK_VERSION } from "./manifest.ts";
export type { Job, Task, TaskContext } from "./messages.ts";
export { openRegistry, type PluginRegistry } from "./registry.ts";
