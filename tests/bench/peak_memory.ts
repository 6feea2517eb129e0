// Loaded before a benchmark run, to report its peak resident memory on exit.
import { resourceUsage } from "node:process";

addEventListener("unload", () => console.log(`peak kB ${resourceUsage().maxRSS}`));
