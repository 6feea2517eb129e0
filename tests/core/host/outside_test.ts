// These tests all link plugins. As one module, they compile esbuild once.
import "./outside/loading.ts";
import "./outside/sandbox.ts";
import "./outside/store.ts";
import "./outside/compare.ts";
import "./outside/sharing.ts";
import "./outside/relocation.ts";
