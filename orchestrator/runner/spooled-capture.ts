import type { Message } from '../../analysis/capture/message.ts';
import { followCapture } from '../../analysis/capture/read.ts';
import { BATCH_MESSAGES, takeSettled } from '../../analysis/metrics/exchanges.ts';
import { Activity } from './activity.ts';
import type { CaptureListener } from './capture-limit.ts';
import type { Scenario } from './scenario.ts';
import type { Session } from './session.ts';
import { Spool } from './spool.ts';

const serverAddresses = ({ gateway, hosts }: Scenario): string[] => [
  ...[...gateway.routes, ...hosts].flatMap(({ addresses }) => addresses),
  ...(gateway.relays ?? []).map(({ address }) => address),
];

/** Takes a capture that may be too long for memory. It goes to disk, and its messages are inspected in batches. */
export class SpooledCapture implements CaptureListener {
  readonly spool = new Spool();
  readonly activity: Activity;
  readonly #session: Session;
  readonly #inspect: (messages: Message[]) => void;
  readonly #read: (chunk: Buffer) => void;
  readonly #messages: Message[] = [];
  #heldBack = 0;

  constructor(session: Session, inspect: (messages: Message[]) => void) {
    const { scenario } = session;
    [this.#session, this.#inspect] = [session, inspect];
    this.activity = new Activity([...scenario.resolvers, ...scenario.supporting], serverAddresses(scenario));
    this.#read = followCapture({
      message: (message) => {
        this.#messages.push(message);
        if (scenario.clock) this.activity.message(message);
      },
      event: (event) => this.activity.event(event),
    });
  }

  keep(bytes: Buffer): void {
    try {
      this.spool.append(bytes);
      this.#read(bytes);
      if (this.#messages.length < this.#heldBack + BATCH_MESSAGES) return;
      this.#inspect(takeSettled(this.#messages));
      this.#heldBack = this.#messages.length;
    } catch (error) {
      this.#session.fail(error);
    }
  }

  notice(resolver: string): void {
    this.activity.notice(resolver);
  }

  /** Inspects all that is left. Call this when no exchange is under way. */
  flush(): void {
    this.#inspect(this.#messages.splice(0));
    this.#heldBack = 0;
  }
}
