import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseCapture } from '../../analysis/capture/read.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';
import { type AddressPair, both } from '../../common/address-pair.ts';
import { withTempDir } from '../../common/files.ts';
import { type Action, runScript } from '../../orchestrator/runner/actions/action.ts';
import { compileDefinition } from '../../orchestrator/scenario/compile.ts';
import type { Experiment } from '../../orchestrator/scenario/experiment.ts';
import { RESOLVERS_HOST } from '../../orchestrator/scenario/parts/compose.ts';
import { allSetups, type Study } from '../../orchestrator/study/study.ts';
import { runStudy } from '../../orchestrator/sweep/run-study.ts';
import type { Scheme } from '../../zones/scheme.ts';
import { QUERIES, type Query, readAnswers, type ServerAnswers } from './answers.ts';

const TIMEOUT_SECONDS = 5;

export interface Responses {
  /** Each server has its answers under every scheme whose lab ran. */
  servers: ServerAnswers[];
  /** The keys are the schemes' ids. */
  captures: Map<string, Buffer>;
  /** Each is a sentence that says why a scheme is missing. */
  failures: string[];
}

/** The gateway offers each set-up here. No resolver is there to refuse these special-purpose addresses. */
const askedAt = (index: number): AddressPair => ({
  4: `198.18.${index >> 7}.${1 + (index & 127)}`,
  6: `2001:db8::${index + 1}`,
});

function kdigOptions({ transport, size, do: dnssec }: Query): string {
  const edns = size === null ? '+noedns' : `+bufsize=${size} +cookie ${dnssec ? '+dnssec' : '+nodnssec'}`;
  return `${transport === 'tcp' ? '+tcp' : '+notcp'} ${edns}`;
}

/** What came back is read from the capture, so kdig's own output and verdict do not matter. */
function askAll(servers: AddressPair[], timeout: number): Action {
  const queries = QUERIES.flatMap((query) =>
    ['$1', '$2'].map((at) => `-q . -t NS @${at} ${kdigOptions(query)}`),
  );
  const ask = `ask() { kdig +norec +ignore +retry=0 +timeout=${timeout} ${queries.join(' ')} >/dev/null 2>&1 || true; }`;
  const script = [ask, ...servers.map((pair) => `ask ${both(pair).join(' ')}`)].join('\n');
  return { ...runScript(RESOLVERS_HOST, script), seconds: servers.length * timeout };
}

/** A cell has all set-ups and no resolver. Each plays the scheme's first letter, so none gives its own letter away. */
const experiment: Experiment = {
  id: 'responses',
  summary: "each server's priming responses",
  async buildScenario(cell) {
    const server = {
      ...cell.server,
      kind: 'setup' as const,
      letters: { [cell.scheme.letters[0] ?? '']: cell.server.letters.a ?? [] },
    };
    const scenario = await compileDefinition({ title: 'Priming responses', steps: [] }, { ...cell, server });
    const { targets = [] } = scenario.gateway.routes.at(-1) ?? {};
    scenario.gateway.routes = targets.map((target, index) => ({
      addresses: both(askedAt(index)),
      targets: [target],
    }));
    const timeout = Math.ceil(TIMEOUT_SECONDS * cell.backend.slowness);
    const servers = targets.map((_, index) => askedAt(index));
    scenario.actions = [askAll(servers, timeout)];
    return scenario;
  },
};

/** Gives a study with one cell for each scheme, in which one letter runs every set-up. */
function withOneSystem(study: Study): Study {
  // A confidential set-up's place among the others would hint at its letter.
  const setups = allSetups(study).sort((a, b) =>
    (a.alias ?? '').localeCompare(b.alias ?? '', 'en', { numeric: true }),
  );
  return {
    ...study,
    resolvers: [],
    servers: [{ id: 'all', summary: '', letters: { a: setups.map(({ id }) => id) } }],
  };
}

/** Load can lose an answer, which is an error here, but it cannot change one. */
function readResponses(dir: string, ids: string[], schemes: Scheme[]): Responses {
  const responses: Responses = { servers: [], captures: new Map(), failures: [] };
  for (const [position, scheme] of schemes.entries()) {
    const read = (name: string) => readFileSync(join(dir, 'cells', ids[position] ?? '', name));
    try {
      const cell: CellRecord = JSON.parse(read('cell.json').toString());
      if (cell.error) throw new Error(cell.error);
      const capture = read('capture.pcap');
      responses.captures.set(scheme.id, capture);
      const { messages } = parseCapture(capture);
      const facts = { id: scheme.id, inRoot: scheme.zone === '.', signed: scheme.signed };
      responses.servers = cell.server.setups.map(({ letters, ...server }, index) => ({
        server,
        addresses: both(askedAt(index)),
        answers: [
          ...(responses.servers[index]?.answers ?? []),
          ...readAnswers(messages, facts, { id: server.id, ...askedAt(index) }),
        ],
      }));
    } catch (error) {
      responses.failures.push(`The lab for scheme ${scheme.id} failed: ${(error as Error).message}`);
    }
  }
  return responses;
}

/** Asks every set-up of a study's servers the priming queries. Its results folder lasts only until it is read. */
export function collectResponses(study: Study, jobs?: number): Promise<Responses> {
  return withTempDir(join(tmpdir(), 'rootlab-responses-'), async (out) => {
    const { cells } = await runStudy(experiment, withOneSystem(study), { out, jobs });
    return readResponses(out, cells, study.schemes);
  });
}
