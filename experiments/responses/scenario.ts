import { parseCapture } from '../../analysis/capture/read.ts';
import { type AddressPair, both } from '../../common/address-pair.ts';
import { cachePath } from '../../orchestrator/paths.ts';
import type { Scenario, Step } from '../../orchestrator/runner/scenario.ts';
import { emptyScenario, RESOLVERS_HOST } from '../../orchestrator/scenario/parts/compose.ts';
import { rootServerPool, zonesOfLetter } from '../../orchestrator/scenario/parts/root-servers.ts';
import type { ReadySetup } from '../../orchestrator/study/plan.ts';
import { publicId } from '../../orchestrator/study/select.ts';
import type { Study } from '../../orchestrator/study/study.ts';
import { recordSetup } from '../../orchestrator/sweep/cell-record.ts';
import { makeContext } from '../../orchestrator/sweep/context.ts';
import { type Job, prepareJobs, runJobs } from '../../orchestrator/sweep/run-jobs.ts';
import { buildZones } from '../../zones/build.ts';
import type { Scheme } from '../../zones/scheme.ts';
import type { RootSource } from '../../zones/source.ts';
import { type Answer, QUERIES, type Query, readAnswers, type ServerAnswers } from './answers.ts';

const TIMEOUT_SECONDS = 5;

export interface Responses {
  /** With the answers under each scheme whose lab ran. */
  servers: ServerAnswers[];
  /** By the scheme's id. */
  captures: Map<string, Buffer>;
  /** Why a scheme is missing, a sentence each. */
  failures: string[];
}

/** Where the gateway offers each set-up. No resolver is there to refuse these special-purpose addresses. */
const askedAt = (index: number): AddressPair => ({
  4: `198.18.${index >> 7}.${1 + (index & 127)}`,
  6: `2001:db8::${index + 1}`,
});

function kdigOptions({ transport, size, do: dnssec }: Query): string {
  const edns = size === null ? '+noedns' : `+bufsize=${size} +cookie ${dnssec ? '+dnssec' : '+nodnssec'}`;
  return `${transport === 'tcp' ? '+tcp' : '+notcp'} ${edns}`;
}

/** What came back is read from the capture, so kdig's own output and verdict do not matter. */
const askAll = (servers: AddressPair[]): Step => ({
  spec: { askAll: servers },
  seconds: servers.length * TIMEOUT_SECONDS,
  async run(session) {
    const queries = QUERIES.flatMap((query) =>
      ['$1', '$2'].map((at) => `-q . -t NS @${at} ${kdigOptions(query)}`),
    );
    const kdig = `kdig +norec +ignore +retry=0 +timeout=${Math.ceil(TIMEOUT_SECONDS * session.slowness)}`;
    const ask = `ask() { ${kdig} ${queries.join(' ')} >/dev/null 2>&1 || true; }`;
    await session.run(
      RESOLVERS_HOST,
      [ask, ...servers.map((pair) => `ask ${both(pair).join(' ')}`)].join('\n'),
    );
  },
});

/** All set-ups in one lab. Each plays the scheme's first letter, so none gives its own letter away. */
async function buildScenario(scheme: Scheme, source: RootSource, setups: ReadySetup[]): Promise<Scenario> {
  const set = await buildZones({
    scheme,
    source,
    addresses: 'alternative',
    validity: 'current',
    cacheDir: cachePath('zones'),
  });
  const zones = zonesOfLetter(set, scheme.letters[0] ?? '');
  const scenario = emptyScenario();
  const place = rootServerPool(scenario);
  scenario.gateway.routes = setups.map((setup, index) => ({
    addresses: both(askedAt(index)),
    targets: [place(setup, zones)],
  }));
  scenario.steps = [askAll(setups.map((_, index) => askedAt(index)))];
  return scenario;
}

/** Load can lose an answer, which is an error here, but it cannot change one. */
function readCapture(capture: Buffer, scheme: Scheme, setups: ReadySetup[]): Answer[][] {
  const { messages } = parseCapture(capture);
  const facts = { id: scheme.id, inRoot: scheme.zone === '.', signed: scheme.signed };
  return setups.map((setup, index) =>
    readAnswers(messages, facts, { id: publicId(setup), ...askedAt(index) }),
  );
}

/** A confidential set-up's place among the others would hint at its letter. */
const byAlias = (a: ReadySetup, b: ReadySetup) =>
  (a.alias ?? '').localeCompare(b.alias ?? '', 'en', { numeric: true });

/** Asks every set-up of a study's servers the priming queries, in one lab for each scheme. */
export async function collectResponses(study: Study, limit?: number): Promise<Responses> {
  const { backend, software } = await makeContext({ id: 'responses' }, { ...study, resolvers: [] });
  const setups = [...software.setups.values()].sort(byAlias);
  const answers = new Map<Scheme, Answer[][]>();
  const captures = new Map<string, Buffer>();
  const failures: string[] = [];
  const jobs = study.schemes.map(
    (scheme): Job => ({
      label: scheme.id,
      needs: [scheme.id],
      buildScenario: () => buildScenario(scheme, study.source, setups),
      async finish(_, run) {
        try {
          if (run.error) throw new Error(run.error);
          const capture = Buffer.from(run.files['capture.pcap'] ?? '');
          captures.set(scheme.id, capture);
          answers.set(scheme, readCapture(capture, scheme, setups));
        } catch (error) {
          failures.push(`The lab for scheme ${scheme.id} failed: ${(error as Error).message}`);
        }
      },
    }),
  );
  await prepareJobs(jobs, backend);
  await runJobs(jobs, backend, limit);
  const servers = setups.map((setup, index) => ({
    server: recordSetup(setup),
    addresses: both(askedAt(index)),
    answers: study.schemes.flatMap((scheme) => answers.get(scheme)?.[index] ?? []),
  }));
  return { servers: answers.size > 0 ? servers : [], captures, failures };
}
