import { parseCapture } from '../../analysis/capture/read.ts';
import {
  CAVEAT,
  loadTimeFile,
  type Spec,
  type Statistics,
  serviceOf,
  zoneSizeFile,
} from '../../analysis/rssac002/metrics.ts';
import { loadTime, transferSize } from '../../analysis/rssac002/transfers.ts';
import { groupsOf } from '../../common/collections.ts';
import { InputError } from '../../common/input-error.ts';
import { LETTERS } from '../../zones/addresses.ts';
import type { Zone } from '../../zones/build.ts';
import { parseLdnsOutput } from '../../zones/records.ts';
import type { Scheme } from '../../zones/scheme.ts';
import { NETWORKS } from '../lab/network.ts';
import { signZones } from '../runner/root-zones.ts';
import type { RunOutput } from '../runner/run-scenario.ts';
import { type ReadySetup, readyServer, type Server } from '../study/plan.ts';
import type { Study } from '../study/study.ts';
import { showsConfidentialLetter } from '../sweep/cell-record.ts';
import { makeContext } from '../sweep/context.ts';
import type { Job } from '../sweep/job.ts';
import { prepareJobs, runJobs } from '../sweep/run-jobs.ts';
import { secondaryAddress, type Transfer, transferLab } from './transfer-lab.ts';

interface Request {
  spec: Spec;
  /** Only this letter's load-time is measured. */
  service?: string;
}

interface Measured {
  time: number;
  serial: number;
  bytes: number;
  /** The keys are the kinds of server. */
  seconds: Map<string, number>;
}

/** Set-ups of one kind differ only in how they answer, so they share a measurement. */
const kindOf = ({ alias, build, box }: ReadySetup) => alias ?? (box ? `${build.id} on ${box}` : build.id);

/** Both kinds take the same room in a zone, so one will do. */
const addressesOf = ({ conditions }: Study) => conditions.addresses[0] ?? 'alternative';

/** Gives the scheme's root as a sweep serves it, and the same with the serial before. */
async function rootVersions(scheme: Scheme, study: Study) {
  const recipe = {
    scheme,
    source: study.source,
    addresses: addressesOf(study),
    validity: 'current',
  } as const;
  const rootWith = async (serial?: number) => (await signZones(recipe, { serial })).zones[0] as Zone;
  const after = await rootWith();
  const soa = parseLdnsOutput(after.text).find(({ type }) => type === 'SOA');
  const serial = Number(soa?.data.split(/\s+/)[2]);
  return { before: await rootWith((serial - 1) >>> 0), after, serial };
}

export function readRun(
  run: RunOutput,
  { serial, secondaries }: Pick<Transfer, 'serial' | 'secondaries'>,
): Measured {
  const capture = run.files['capture.pcap'];
  const failure = run.error ?? run.disturbance;
  if (failure !== undefined || !Buffer.isBuffer(capture)) throw new Error(failure ?? 'There is no capture.');
  const { messages } = parseCapture(capture);
  const seconds = secondaries.map((setup, index): [string, number] => {
    const taken = loadTime(messages, secondaryAddress(index), serial);
    if (taken === null) throw new Error(`${kindOf(setup)} did not serve serial ${serial} after a NOTIFY.`);
    return [kindOf(setup), taken];
  });
  const bytes = transferSize(messages, NETWORKS.resolvers.gateway[4], serial);
  if (bytes === null) throw new Error('The capture does not hold a whole AXFR.');
  return { time: messages[0]?.time ?? 0, serial, bytes, seconds: new Map(seconds) };
}

function listTimes(seconds: [string, number][]): string {
  return seconds.map(([kind, taken]) => `${kind} ${taken.toFixed(3)} s`).join(', ');
}

/** A letter with several kinds of server has loaded a zone when the slowest has. */
function letterFile(letter: string, servers: Server[], measured: Measured, { spec }: Request, about: string) {
  const setups = servers.flatMap(({ letters }) => letters[letter] ?? []);
  const own = [...measured.seconds].filter(([kind]) => setups.some((setup) => kindOf(setup) === kind));
  const lab = [
    `${about}; the slowest of ${listTimes(own)}.`,
    setups.some(({ rules, alias }) => rules && !alias) &&
      'For a simulated server, the real one behind it was timed.',
    setups.some(({ standIn }) => standIn) && CAVEAT.standIn,
    servers.some(showsConfidentialLetter) && CAVEAT.confidential,
  ];
  const heading = { service: serviceOf(letter), spec, lab: lab.filter(Boolean).join(' ') };
  const seconds = Math.max(...own.map(([, taken]) => taken));
  return loadTimeFile(heading, measured.time, measured.serial, seconds);
}

/** Measures zone-size and load-time for each scheme of a study. A scheme whose lab failed gets no files. */
export async function measure(study: Study, request: Request): Promise<Statistics & { failed: boolean }> {
  const letters = LETTERS.filter((letter) => !request.service || request.service === serviceOf(letter));
  if (letters.length === 0)
    throw new InputError(`The lab has no ${request.service}. Its services are <letter>.root-servers.net.`);
  const { software, backend } = await makeContext({ id: 'rssac002' }, { ...study, resolvers: [] });
  const servers = study.servers.map((server) => readyServer(server, study, software));
  const setups = servers.flatMap((server) => letters.flatMap((letter) => server.letters[letter] ?? []));
  const secondaries = groupsOf(setups, kindOf).map(([first]) => first);
  const notes = servers.some(showsConfidentialLetter) ? [CAVEAT.confidential] : [];
  const statistics: Statistics & { failed: boolean } = { files: [], summary: [], notes, failed: false };

  function record(scheme: Scheme, measured: Measured): void {
    const { time, serial, bytes, seconds } = measured;
    const about = `Scheme ${scheme.id}, ${addressesOf(study)} addresses, root zone ${study.source.id}, back end ${backend.name}`;
    const lab = `${about}; an AXFR from ${software.helper.id}.`;
    const files = [
      zoneSizeFile({ service: 'root-servers.net', spec: request.spec, lab }, time, serial, bytes),
      ...letters.map((letter) => letterFile(letter, servers, measured, request, about)),
    ];
    statistics.files.push(...files.map((file) => ({ ...file, path: `${scheme.id}/${file.path}` })));
    statistics.summary.push(`${scheme.id}: zone-size ${bytes} bytes; load-time ${listTimes([...seconds])}`);
  }

  const jobs = study.schemes.map((scheme): Job => {
    let serial = 0;
    return {
      label: `${scheme.id} transfers`,
      needs: [scheme.id],
      async buildScenario() {
        const versions = await rootVersions(scheme, study);
        serial = versions.serial;
        return transferLab({ ...versions, primary: software.helper, secondaries });
      },
      async finish(_scenario, run) {
        try {
          record(scheme, readRun(run, { serial, secondaries }));
        } catch (error) {
          statistics.failed = true;
          notes.push(
            `${scheme.id} has no zone-size or load-time, because the lab failed: ${(error as Error).message}`,
          );
        }
      },
    };
  });
  await prepareJobs(jobs, backend);
  // One lab runs at a time, since labs would slow each other's transfers.
  await runJobs(jobs, backend, 1);
  return statistics;
}
