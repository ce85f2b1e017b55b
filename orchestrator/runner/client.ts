import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { quoteAll } from '../../common/shell-quote.ts';
import { GATEWAY, type Lab } from '../lab/lab.ts';
import { packagePath } from '../paths.ts';
import type { Calls, Reply, Request } from '../programs/client/calls.ts';
import type { Lane } from '../programs/client/pattern.ts';
import { type Command, launch } from './launcher.ts';

/** This is the runner's end of the client program in `programs/client/`. */
export class Client {
  readonly #command: Pick<Command, 'stdin' | 'stdout' | 'ended'>;
  readonly #waiting = new Map<number, (reply: Omit<Reply, 'id'>) => void>();
  #lastId = 0;
  #failure?: string;

  constructor(command: Pick<Command, 'stdin' | 'stdout' | 'ended'>) {
    this.#command = command;
    createInterface(command.stdout).on('line', (line) => {
      // A client that is killed may leave half a line.
      if (!line.endsWith('}')) return;
      const reply: Reply = JSON.parse(line);
      this.#waiting.get(reply.id)?.(reply);
    });
    void command.ended.then(({ stderr }) => {
      this.#failure = `It ended early. ${stderr}`.trim();
      for (const settle of this.#waiting.values()) settle({ error: this.#failure });
    });
  }

  #send(request: Request): void {
    this.#command.stdin.write(`${JSON.stringify(request)}\n`);
  }

  /** An abort rejects the call, and ends its queries. */
  call<K extends keyof Calls>(call: K, argument: Parameters<Calls[K]>[0], signal: AbortSignal) {
    const id = ++this.#lastId;
    return new Promise<Awaited<ReturnType<Calls[K]>>>((resolve, reject) => {
      signal.throwIfAborted();
      const cancel = () => {
        this.#waiting.delete(id);
        this.#send({ id });
        reject(signal.reason);
      };
      const settle = ({ result, error }: Omit<Reply, 'id'>) => {
        this.#waiting.delete(id);
        signal.removeEventListener('abort', cancel);
        if (error === undefined) resolve(result as never);
        else reject(new Error(`The lab's client failed. ${error}`));
      };
      if (this.#failure) return settle({ error: this.#failure });
      signal.addEventListener('abort', cancel);
      this.#waiting.set(id, settle);
      this.#send({ id, call, argument });
    });
  }

  /** Resolves when every query is answered or has timed out, with the response to each lane's last query. */
  async ask(lanes: Lane[], signal: AbortSignal): Promise<(Buffer | undefined)[]> {
    const responses = await this.call('ask', lanes, signal);
    return responses.map((hex) => (hex === null ? undefined : Buffer.from(hex, 'hex')));
  }
}

const clients = new WeakMap<Lab, Client>();

/** All cells in a lab share one client, because Node.js is slow to start. The client ends with the lab. */
export function clientOf(lab: Lab): Client {
  let client = clients.get(lab);
  if (!client) {
    const program = readFileSync(packagePath('dist/client.js'), 'utf8');
    const argv = [lab.node, '--input-type=module', '--eval', program];
    client = new Client(launch(lab.command(GATEWAY, `exec ${quoteAll(argv)}`)));
    clients.set(lab, client);
  }
  return client;
}
