// Deno's permissions leave one way out of a worker: importing an npm package asks the registry for it, and code that
// is generated at run time can do so unseen by the linker. This refuses that, here and in any further thread.
import { registerHooks } from "node:module";

const REGISTRIES = ["npm:", "jsr:"];
const CLOSED_MODULES = /^(node:)?(module|worker_threads|vm|inspector)\b/;
const { stringify } = JSON;
const encode = encodeURIComponent;

/** Call it in the sandbox, before any plugin loads. */
export function confine(): void {
  registerHooks({
    resolve(specifier, context, next) {
      const url = URL.parse(specifier);
      if (REGISTRIES.includes(url?.protocol ?? "") || CLOSED_MODULES.test(url?.href ?? specifier)) {
        throw new Error(`a plugin may not import "${specifier}" while it runs`);
      }
      return next(specifier, context);
    },
  });

  const builtin = process.getBuiltinModule;
  process.getBuiltinModule = (name: string) => CLOSED_MODULES.test(name) ? undefined : builtin(name);

  globalThis.Worker = Worker.prototype.constructor = new Proxy(Worker, {
    construct(target, [specifier, options]): Worker {
      const [self, wanted] = [import.meta.url, String(specifier)].map((url) => stringify(url));
      const source = `import { confine } from ${self}; confine(); await import(${wanted});`;
      return new target(`data:text/javascript,${encode(source)}`, { ...options, type: "module" });
    },
  });
}
