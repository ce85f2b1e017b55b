import { createInterface } from 'node:readline';
import { quote, quoteAll } from '../../common/shell-quote.ts';
import { CLOCK_ENVIRONMENT } from '../lab/clock/clock.ts';
import { RESTART_MARK, readLog, shortenLog } from './logs.ts';
import { type Daemon, daemonDir, folderOf, withUpstreams } from './scenario.ts';
import type { DaemonGroup, Session } from './session.ts';
import { renderKeepFiles } from './written-files.ts';

const ERROR_LINES = 8;

export function byHost<T extends { host: string }>(items: T[]): [string, T[]][] {
  const hosts = [...new Set(items.map((item) => item.host))];
  return hosts.map((host) => [host, items.filter((item) => item.host === host)]);
}

const dirOf = (daemon: Daemon) => daemonDir(folderOf(daemon));

/** This file exists once the daemon has ended. */
export const deathMark = (daemon: Daemon): string => `${dirOf(daemon)}/ended`;

export const pidFile = (daemon: Daemon): string => `${dirOf(daemon)}/pid`;

function commandOf({ lab, time, scenario }: Session, daemon: Daemon): string[] {
  const { host, build, argv } = daemon;
  // A server gives out signatures whatever its clock says, so it keeps the real one.
  const onLabTime = time && !scenario.servers.some((server) => server === daemon);
  const env = onLabTime ? { ...build?.env, ...CLOCK_ENVIRONMENT } : build?.env;
  if (build) return lab.launch(host, { ...build, env }, dirOf(daemon), argv);
  return argv[0] === 'node' ? [lab.node, ...argv.slice(1)] : argv;
}

/**
 * One shell starts all of a host's daemons, reports each that ends, and ends them when its input ends. Each
 * daemon runs in the foreground of a watching shell, since that spares a fork.
 */
function renderStartScript(session: Session, daemons: Daemon[]): string {
  return [
    'watch() {',
    '  name=$1; cd "$2" || exit; shift 2',
    `  [ ! -s log ] || printf '\\n%s\\n' ${quote(RESTART_MARK)} >>log`,
    '  "$@" >>log 2>&1 </dev/null; echo "$name $?"; : >ended',
    '}',
    ...daemons.map(
      (d) =>
        `watch ${quoteAll([d.name, dirOf(d), ...commandOf(session, d)])} & ` +
        `watchers="$watchers $!"; echo $! >${quote(pidFile(d))}`,
    ),
    'read _',
    'for pid in $watchers; do',
    '  children=; list=/proc/$pid/task/$pid/children',
    '  if [ -e $list ]; then read children <$list; elif kill -0 $pid; then children=$(pgrep -P $pid); fi',
    '  kill -9 $pid $children',
    'done 2>/dev/null',
    'wait',
    ...renderKeepFiles(session.scenario, daemons),
  ].join('\n');
}

/** Says what happened to a daemon, with the end of its log. */
export async function explainFailure(session: Session, daemon: Daemon, what: string): Promise<string> {
  const log = shortenLog(await readLog(session, daemon)).trim();
  const end = log.split('\n').slice(-ERROR_LINES).join('\n');
  const text = `${daemon.name} ${what}. ${log ? `Its log ends:\n${end}` : 'Its log is empty.'}`;
  if (!daemon.alias) return text;
  console.error(`${daemon.alias}, not saved in the results: ${text}`);
  return `${daemon.alias} failed. The cause is confidential, and went to standard error.`;
}

export function startDaemons(session: Session, daemons: Daemon[]): void {
  const reports: Promise<void>[] = [];
  const running = new Set<ReturnType<Session['spawn']>>();
  const startOn = (host: string, own: Daemon[]) => {
    const shell = session.spawn(host, renderStartScript(session, own));
    running.add(shell);
    session.time?.forgetThreads();
    createInterface(shell.stdout).on('line', (line) => {
      const [name, code] = line.split(' ');
      const daemon = own.find((candidate) => candidate.name === name);
      if (!daemon || !running.has(shell)) return;
      const report = explainFailure(session, daemon, `died with exit code ${code}`);
      reports.push(
        report.then((text) => session.daemonFailed(daemon, text)).catch((error) => session.fail(error)),
      );
    });
    void shell.ended.then(({ stderr }) => {
      if (running.has(shell)) session.fail(new Error(`The lab lost its host "${host}". ${stderr}`.trim()));
    });
  };
  const group: DaemonGroup = {
    daemons,
    settled: async () => void (await Promise.all(reports)),
    async stop() {
      const shells = [...running];
      running.clear();
      for (const shell of shells) shell.stdin.end();
      await Promise.all(shells.map(({ ended }) => ended));
    },
    start(some) {
      for (const [host, own] of byHost(withUpstreams(some))) startOn(host, own);
    },
  };
  group.start(daemons);
  session.groups.push(group);
}
