import type { Message, NetworkEvent } from '../capture/message.ts';
import type { ClientExchange, Exchange } from '../metrics/exchanges.ts';

export interface ClientQuery extends ClientExchange {
  /** The name of the response's code, or else `NO_RESPONSE` or `TRUNCATED`. */
  code: string;
}

/** What the capture shows of one resolver in a step or a tick. An exchange belongs where its query does. */
export interface StepTraffic {
  /** The client's queries. A response that came after the step's timeout is left out. */
  asked: ClientQuery[];
  /** The resolver's queries. */
  sent: Exchange[];
  /** These went to a root address. The letter is `other` if only hints or an edited zone name it. */
  toRoot: (Exchange & { letter: string })[];
  messages: Message[];
}

/** A tick runs from one jump of the clock to the next, within a step. A step with no jump has one tick. */
export interface TickTimes {
  /** The index of its step. */
  step: number;
  /** What the clock moved to. A step's first tick begins a moment before its jump, so `from` is earlier. */
  time: number;
  from: number;
  to: number;
}

export interface ObservedTick extends StepTraffic, TickTimes {
  /** The resolver's attempts to open a TCP connection. */
  connections: NetworkEvent[];
}
