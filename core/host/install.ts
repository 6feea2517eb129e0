// Adds, updates and removes plugins, in the store and in one folder's lockfile.
import { InputError, suggest } from "../errors.ts";
import { readContent } from "./content.ts";
import type { Pin } from "./lockfile.ts";
import { label, type Manifest, PERMISSION_NAMES } from "./manifest.ts";
import { indexOffers, newestFirst, type Offer, offerOf, scenarioRequirements, sourceOffers } from "./offers.ts";
import { type Requirement, resolveVersions } from "./resolve.ts";
import { describePermission, parseGrants } from "./sandbox.ts";
import { absoluteSource, fetchExactly, fetchSource, parseRequest } from "./sources.ts";
import { type FolderOptions, Transaction } from "./transaction.ts";
import { compareVersions, satisfies } from "./versions.ts";

export interface InstallOptions extends FolderOptions {
  /** Searched before the indexes that the lockfile and the store remember. */
  readonly indexes?: readonly string[];
  /** Grants, each PLUGIN:PERMISSION, to remember for the versions installed. */
  readonly allow?: readonly string[];
}

export interface Change {
  readonly name: string;
  readonly from?: string;
  readonly to?: string;
  /** A newer version that the ranges exclude. */
  readonly heldBackFrom?: string;
}

interface Plan {
  /** The plugins asked for by this command. */
  readonly wanted: readonly Requirement[];
  /** Plugins fetched from a location, for which nothing else may stand in. */
  readonly given: readonly Offer[];
  /** The plugins to take the newest version of. The others keep their pins where they can. */
  readonly fresh: ReadonlySet<string>;
  readonly further: readonly Offer[];
}

function refuseSharedNames(manifests: readonly Manifest[]): void {
  const owners = new Map<string, Manifest>();
  for (const manifest of manifests) {
    for (const { kind, name } of manifest.provides) {
      const owner = owners.get(`${kind} ${name}`);
      if (owner && owner.name !== manifest.name) {
        throw new InputError(`${label(owner)} and ${label(manifest)} both provide the ${kind} "${name}"`, {
          hint: "One of them has to rename it.",
        });
      }
      owners.set(`${kind} ${name}`, manifest);
    }
  }
}

/** The pins that were asked for in their own right, within the scenarios' ranges or else their own. */
function pinRequirements({ pins, options, lockFile }: Transaction): Requirement[] {
  const written = scenarioRequirements(options.folder);
  return Object.entries(pins).flatMap(([name, { range }]): Requirement[] => {
    const own = written.filter((requirement) => requirement.name === name);
    return own.length > 0 || !range ? own : [{ name, range, asker: "stroma.lock", place: { file: lockFile } }];
  });
}

async function choose(transaction: Transaction, plan: Plan, options: InstallOptions): Promise<[Offer[], Offer[]]> {
  const { pins } = transaction;
  const isWanted = (name: string): boolean => plan.wanted.some((requirement) => requirement.name === name);
  const offers = [...await transaction.present(), ...plan.further];
  const isPinned = ({ manifest, hash, plugin }: Offer): boolean =>
    pins[manifest.name]?.version === manifest.version &&
    (hash === pins[manifest.name].hash || plugin?.origin === "folder");
  for (const [name, pin] of Object.entries(pins)) {
    if (
      isWanted(name) ||
      offers.some((offer) => offer.manifest.name === name && (isPinned(offer) || offer.plugin?.origin === "folder"))
    ) continue;
    offers.push(offerOf(await transaction.fetchPinned(name, pin), pin.index));
  }
  const named = (options.indexes ?? []).map((location) => absoluteSource(location));
  const remembered = [...Object.values(pins).flatMap(({ index }) => index ?? []), ...transaction.indexes];
  const versions = (name: string): Offer[] => {
    const isIt = ({ manifest }: Offer): boolean => manifest.name === name;
    const all = newestFirst(offers.filter(isIt));
    const forced = [plan.given.filter(isIt), all.filter(({ plugin }) => plugin?.origin === "folder")].find((list) =>
      list.length > 0
    );
    const first = plan.fresh.has(name) ? [] : [...all.filter(isPinned), ...all.filter(({ source }) => !source)];
    const ordered = forced ?? [...first, ...all];
    return ordered.filter((offer, at) =>
      ordered.findIndex((other) => label(other.manifest) === label(offer.manifest)) === at
    );
  };
  const missing = ({ name, place }: Requirement, message: string): InputError => {
    const near = versions(name).length > 0 ? "" : suggest(name, offers.map(({ manifest }) => manifest.name));
    const hint = `${
      near.startsWith("Did") ? `${near} ` : ""
    }Add its folder, archive or URL, or name an index with --index.`;
    return new InputError(message, { place, hint });
  };
  const roots = [...plan.wanted, ...pinRequirements(transaction).filter(({ name }) => !isWanted(name))];
  const attempt = (): Offer[] => [...resolveVersions(roots, { versions, missing }).values()];
  try {
    if (plan.fresh.size === 0 && named.length === 0) return [attempt(), offers];
  } catch {
    // What is on this machine is not enough.
  }
  const listed = await indexOffers(named, remembered, options.notify);
  for (const { manifest, hash, source } of listed.filter(({ manifest }) => isWanted(manifest.name))) {
    const range = plan.wanted.find(({ name }) => name === manifest.name)!.range;
    const isBest = newestFirst(listed).find((offer) =>
      offer.manifest.name === manifest.name && satisfies(offer.manifest.version, range)
    )?.hash === hash;
    if (isBest && plan.fresh.has(manifest.name)) {
      transaction.refuseChangedContent(manifest, hash!, source!);
    }
  }
  offers.push(...listed);
  transaction.indexes = [...new Set([...named, ...transaction.indexes])];
  return [attempt(), offers];
}

function grant(transaction: Transaction, manifests: readonly Manifest[], options: InstallOptions): void {
  const grants = parseGrants(options.allow ?? []);
  for (const [name, permissions] of grants) {
    const unasked = permissions.find((permission) =>
      !Object.hasOwn(manifests.find((m) => m.name === name)?.permissions ?? {}, permission)
    );
    if (unasked) throw new InputError(`--allow ${name}:${unasked}: no plugin of that name here asks for it`);
  }
  for (const manifest of manifests) {
    const at = transaction.entries.findIndex((entry) => label(entry) === label(manifest));
    if (at < 0) continue;
    const granted = [...new Set([...transaction.entries[at].granted, ...grants.get(manifest.name) ?? []])];
    transaction.entries[at] = { ...transaction.entries[at], granted };
    for (const name of PERMISSION_NAMES.filter((name) => manifest.permissions[name] && !granted.includes(name))) {
      const request = describePermission({ manifest }, name);
      options.notify?.(`${label(manifest)} asks for ${request}, and runs only with --allow ${manifest.name}:${name}`);
    }
  }
}

async function apply(transaction: Transaction, plan: Plan, options: InstallOptions): Promise<Change[]> {
  const [chosen, offers] = await choose(transaction, plan, options);
  const before = transaction.pins;
  const pins: Record<string, Pin> = {};
  const manifests: Manifest[] = [];
  for (const offer of chosen.filter(({ source }) => source)) {
    const { manifest: { name, version }, plugin, index } = offer;
    const source = offer.source!;
    const content = plugin
      ? await readContent(plugin)
      : offer.fetched ?? await fetchExactly({ name, version, source, hash: offer.hash! }, index!);
    if (plugin) transaction.refuseChangedContent(content.manifest, content.hash, source);
    else await transaction.install({ ...content, source }, index);
    const asked = plan.wanted.find((requirement) => requirement.name === name)?.range;
    const range = asked === undefined
      ? before[name]?.range
      : asked === "*" || plan.given.includes(offer)
      ? `^${version}`
      : asked;
    const isKept = plugin && before[name]?.hash === content.hash;
    pins[name] = isKept ? { ...before[name], range } : { version, range, source, index, hash: content.hash };
    manifests.push(content.manifest);
  }
  const bundled = offers.filter(({ source, manifest }) => !source && !Object.hasOwn(pins, manifest.name));
  for (const { plugin } of bundled) refuseSharedNames([plugin!.manifest, ...manifests]);
  refuseSharedNames(manifests);
  grant(transaction, manifests, options);
  transaction.pins = pins;
  return [...new Set([...chosen.map(({ manifest }) => manifest.name), ...Object.keys(before)])].flatMap((name) => {
    const isAsked = plan.fresh.has(name) || plan.wanted.some((requirement) => requirement.name === name);
    const [from, to] = [before[name]?.version, pins[name]?.version];
    if (isAsked && !from && !to) options.notify?.(`${name} comes with Stroma`);
    const newest = newestFirst(offers.filter(({ manifest }) =>
      manifest.name === name && !manifest.version.includes("-")
    ))[0];
    const isHeld = plan.fresh.has(name) && to && newest && compareVersions(newest.manifest.version, to) > 0;
    return from !== to || isAsked && to
      ? [{ name, from, to, ...isHeld ? { heldBackFrom: newest.manifest.version } : {} }]
      : [];
  });
}

/** Installs from locations or by NAME@RANGE. With no sources, installs what the lockfile pins. */
export function addPlugins(sources: readonly string[], options: InstallOptions): Promise<Change[]> {
  return Transaction.run(options, async (transaction) => {
    if (sources.length === 0 && Object.keys(transaction.pins).length === 0) {
      throw new InputError(`name a plugin to add: ${transaction.lockFile} pins none`);
    }
    const written = scenarioRequirements(options.folder);
    const plan = { wanted: [] as Requirement[], given: [] as Offer[], fresh: new Set<string>(), further: [] };
    for (const source of sources) {
      const request = parseRequest(source);
      const fetched = request ? undefined : await fetchSource(source);
      const { name, range } = request ?? { name: fetched!.manifest.name, range: fetched!.manifest.version };
      if (fetched) plan.given.push(offerOf(fetched));
      else plan.fresh.add(name);
      const own = written.filter((requirement) => requirement.name === name);
      plan.wanted.push(...range || own.length === 0 ? [{ name, range: range ?? "*", asker: "this command" }] : own);
    }
    const changes = await apply(transaction, plan, options);
    for (const { name, range, asker } of written) {
      const { version } = transaction.pins[name] ?? {};
      if (version && !satisfies(version, range)) {
        options.notify?.(`warning: ${asker} needs ${name} ${range}, not ${version}`);
      }
    }
    return changes;
  });
}

/** Moves the named pins, or all, to the newest versions within their ranges. */
export function updatePlugins(names: readonly string[], options: InstallOptions): Promise<Change[]> {
  return Transaction.run(options, async (transaction) => {
    const pinned = Object.keys(transaction.pins);
    const unknown = names.find((name) => !pinned.includes(name));
    if (unknown || pinned.length === 0) {
      const hint = pinned.length > 0
        ? suggest(unknown!, pinned)
        : "Run this in a scenario's folder, or name that with --in.";
      throw new InputError(`${transaction.lockFile} pins no plugin${unknown ? ` "${unknown}"` : "s"}`, { hint });
    }
    const fresh = new Set(names.length > 0 ? names : pinned);
    const requirements = pinRequirements(transaction);
    const further: Offer[] = [];
    for (const name of fresh) {
      const ranges = requirements.filter((requirement) => requirement.name === name).map(({ range }) => range);
      further.push(...await sourceOffers(transaction.pins[name], ranges));
    }
    return await apply(transaction, { wanted: [], given: [], fresh, further }, options);
  });
}

/** Puts one pinned plugin in the store, and leaves the lockfile as it is. */
export function restore(name: string, pin: Pin, options: FolderOptions): Promise<void> {
  return Transaction.run(options, async (transaction) => {
    if (transaction.entries.some(({ hash }) => hash === pin.hash)) return;
    const { [name]: located } = transaction.pins;
    await transaction.install(await transaction.fetchPinned(name, located), located.index);
  });
}
