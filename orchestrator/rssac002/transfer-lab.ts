import { GATEWAY } from '../lab/lab.ts';
import { serverAddress } from '../lab/network.ts';
import { type Action, runScript, wait } from '../runner/actions/action.ts';
import { daemonDir, type Scenario } from '../runner/scenario.ts';
import {
  addFile,
  addServer,
  emptyScenario,
  ensureHost,
  RESOLVERS_HOST,
  type Zone,
} from '../scenario/parts/compose.ts';
import type { Build } from '../software/build.ts';
import { PID_FILE } from '../software/drivers/driver.ts';
import type { ReadySetup } from '../study/plan.ts';

/** NSD holds a reload back if it comes within a second of the last, and a zone file must look newer. */
const SETTLE_SECONDS = 2;
const POLL_SECONDS = 0.005;
const KDIG = 'kdig +norec +retry=0 +noidn';

export interface Transfer {
  /** These are the zone that the servers start with, and the one that follows it. */
  before: Zone;
  after: Zone;
  serial: number;
  primary: Build;
  secondaries: ReadySetup[];
}

/** Nothing but the secondaries is on the servers' network. */
export const secondaryAddress = (index: number): string => serverAddress(index)[4];

/** The reload is part of the condition, so that the first poll follows it at once. */
const reloadAndAwait = (primary: string, secondary: string, serial: number): Action => ({
  ...{ kind: 'await', host: RESOLVERS_HOST, pause: POLL_SECONDS },
  condition: `{ [ "$sent" ] || kill -HUP $(cat ${daemonDir(primary)}/${PID_FILE}) || exit; sent=1; } &&
    ${KDIG} +timeout=1 +short @${secondary} . SOA 2>/dev/null | grep -q ' ${serial} '`,
  failure: `A secondary never served serial ${serial}.`,
});

/**
 * Primaries stand where resolvers otherwise do, so that every NOTIFY, transfer and poll crosses the
 * gateway and is captured. Each secondary has its own, so that they can take turns for the CPU.
 */
export function transferLab({ before, after, serial, primary, secondaries }: Transfer): Scenario {
  const scenario = emptyScenario();
  const boxes = [...new Set(secondaries.map(({ box }) => box))];
  const zones = [before];
  const sources = secondaries.map(({ build, settings, alias, box }, index) => {
    const name = `primary-${index + 1}`;
    const host = ensureHost(scenario, RESOLVERS_HOST);
    const notify = [secondaryAddress(index)];
    const address = addServer(scenario, { name, host, build: primary, zones, primary: { notify } })[4];
    addServer(scenario, {
      name: `secondary-${index + 1}`,
      host: ensureHost(scenario, `root${boxes.indexOf(box) + 1}`, { box }),
      build,
      settings,
      alias,
      zones,
      secondaryOf: address,
    });
    return { name, address };
  });

  const [current, next] = [
    addFile(scenario, `zones/${before.fileName}`, before.text),
    addFile(scenario, 'zones/next.zone', after.text),
  ];
  scenario.actions = [
    wait(SETTLE_SECONDS),
    runScript(RESOLVERS_HOST, `cat ${next} > ${current}`),
    ...sources.map(({ name }, index) => reloadAndAwait(name, secondaryAddress(index), serial)),
    runScript(GATEWAY, `${KDIG} +noedns @${sources[0]?.address} . AXFR >/dev/null`),
  ];
  return scenario;
}
