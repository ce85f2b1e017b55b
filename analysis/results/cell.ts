import { z } from 'zod';
import { type Conditions, DEFAULT_CONDITIONS, mapConditions } from './conditions.ts';
import { savedCondition, savedTime } from './saved-values.ts';

export const FORMAT = 1;

/** A cell's `rootZone` ends in this if the zone kept its own signatures. */
export const AS_SIGNED = '-as-signed';

const text = z.string();
const texts = z.array(text);
const flag = z.boolean().optional();

/** One way in which a resolver did not run as its program does by default. */
export const departureSchema = z.object({
  /** The setting in the program's own words, such as `dnssec=validate`. */
  setting: text,
  /** A sentence that says what the setting does, and what the default is. */
  effect: text,
});

/** A root server set-up as it ran. Of a confidential one, only the alias is known. */
const setupSchema = z.object({
  id: text,
  /** The letter whose operator runs it. */
  letter: text.optional(),
  /** The letters that it answered for in this cell. */
  letters: texts.optional(),
  /** The build that really ran. */
  build: text.optional(),
  /** What the operator told the survey. */
  surveyed: text.optional(),
  group: text.optional(),
  /** Its priming responses are rebuilt by rules. */
  simulated: flag,
  /** It is an arbitrary choice for a letter whose set-up is not public. */
  standIn: flag,
  confidential: flag,
});

const resolverSchema = z.object({
  id: text,
  /** The driver's name, which starts the id: `bind`, `unbound`, `pdns-recursor`, `knot-resolver`, `custom`. */
  family: text,
  version: text,
  /** Where the build came from, such as `Debian bookworm`. */
  origin: text,
  /** This differs between two builds even if they share an id. */
  fingerprint: text,
  /** A hash of this resolver's lab: configs, zones, gateway rules and steps. Results before 0.2 lack it. */
  method: text.optional(),
  /** Results before 0.2 lack these. Their resolvers all had the `study` config. */
  departures: z.array(departureSchema).optional(),
  addresses: texts,
  /** The lab failed for this resolver alone. */
  error: text.optional(),
  /** It hit the capture's size limit, so its counts are lower bounds. */
  captureLimited: flag,
  /** When it lost its first packet to that limit, by the capture's clock. */
  captureLimitedAt: z.number().optional(),
  /** The times of the first and the last lost packet of each step or tick that hit the limit. Older results lack this. */
  captureGaps: z.array(z.tuple([z.number(), z.number()])).optional(),
});

/** What a cell was made from, beside the `study.yaml` in its folder. Paths are of the machine that ran it. */
const inputsSchema = z.object({
  /** The resolvers that were asked for. An experiment may test other programs in front of them. */
  resolvers: texts,
  rootZone: text.optional(),
  /** The experiment file, from whose folder its own paths start. */
  file: text.optional(),
  /** The definitions of a confidential set-up. */
  local: text.optional(),
});

/** `cell.json` holds all that analysis needs besides the capture. */
export const cellSchema = z.object({
  format: z.literal(FORMAT),
  /** The version of rootlab that ran it. Results before 0.2 lack it. */
  rootlab: text.optional(),
  /** The name of the cell's folder. */
  id: text,
  experiment: text,
  /** Which of the experiment's cases this is. Priming has none. */
  case: text.optional(),
  /** The experiment's own flags, by name. */
  options: z.record(text, text).optional(),
  /** This cell repeats the one with this id in shorter ticks, and has no rows of its own. */
  checksTicksOf: text.optional(),
  /** A hash of every input but the resolvers and the repeat. */
  setting: text,
  /** A hash of the scheme's definition, and of the server's config and builds. */
  definition: text,
  /** `names` are the root NS names, and `zones` the zones other than the root that hold them. */
  scheme: z.object({ id: text, names: texts, zones: texts }),
  server: z.object({ id: text, kind: z.enum(['setup', 'system']), setups: z.array(setupSchema) }),
  conditions: z
    .object(mapConditions((name) => savedCondition(name).default(DEFAULT_CONDITIONS[name])))
    .transform((conditions) => conditions as Conditions),
  repeat: z.number(),
  wait: z.number(),
  /** This is `compact`, or the source zone's serial and digest. */
  rootZone: text,
  backend: text,
  /** It ran under `--debug`. */
  debug: flag,
  inputs: inputsSchema.optional(),
  addresses: z.object({
    /** Test queries come from these. */
    client: texts,
    helper: texts,
    letters: z.record(text, z.object({ real: texts, alternative: texts })),
    /** Further hosts of an experiment, by the label that traces give them. */
    others: z.record(text, texts).optional(),
  }),
  resolvers: z.array(resolverSchema),
  /** The test queries in order, each with its right answer. */
  tests: z.array(z.object({ name: text, type: text, answer: text })),
  /** Fresh names that were asked for after the test queries, to see which root addresses get used. */
  probes: texts.optional(),
  /** The supporting daemons, such as a forwarder, that hit the capture's size limit. */
  captureLimited: texts.optional(),
  /** What an experiment's analyzer needs beyond this. */
  details: z.record(text, z.unknown()).optional(),
  /** What a reader of the results must know, such as how a condition was simulated. */
  notes: texts,
  /** The size of `capture.pcap`. A file cut between two packets would otherwise read as a resolver's silence. */
  captureBytes: z.number().optional(),
  /** The capture shows which letter a confidential set-up serves. */
  notForPublication: flag,
  /** The lab failed for the whole cell. There may be no capture. */
  error: text.optional(),
  finished: savedTime,
});

export type Departure = z.output<typeof departureSchema>;
export type SetupRecord = z.output<typeof setupSchema>;
export type ResolverRecord = z.output<typeof resolverSchema>;
export type CellInputs = z.output<typeof inputsSchema>;

export interface CellRecord extends z.output<typeof cellSchema> {
  /** When the cell was last asked for, in ISO 8601. It is stored in `plan.json`, and added when a folder is read. */
  requested?: string;
}

/** Sorts the cell that was asked for last to the front. A request that finds its cell in the folder counts too. */
export const latestFirst = (a: CellRecord, b: CellRecord): number =>
  Date.parse(b.requested ?? b.finished) - Date.parse(a.requested ?? a.finished) ||
  Date.parse(b.finished) - Date.parse(a.finished);
