import type { Exchange } from '../stepping/subdomain.js';

/** Two neighbouring subdomains, and how many numbers each sends the other in a round. */
export interface Border {
  ranks: [number, number];
  length: number;
}

/** One direction of a border: the number of rounds posted, then a buffer for even rounds and one for odd. */
type Mailbox = SharedArrayBuffer;
const HEADER_BYTES = 64;

export interface Link {
  peer: number;
  outbox: Mailbox;
  inbox: Mailbox;
}

/** Each subdomain's links to its neighbours. */
export function connect(subdomains: number, borders: readonly Border[]): Link[][] {
  const links = Array.from({ length: subdomains }, (): Link[] => []);
  for (const { ranks, length } of borders) {
    const boxes = ranks.map(() => new SharedArrayBuffer(HEADER_BYTES + 2 * 4 * length));
    for (const end of [0, 1])
      links[ranks[end]].push({ peer: ranks[1 - end], outbox: boxes[end], inbox: boxes[1 - end] });
  }
  return links;
}

function open(mailbox: Mailbox): { rounds: Int32Array; buffers: Float32Array[] } {
  const numbers = new Float32Array(mailbox, HEADER_BYTES);
  const half = numbers.length / 2;
  return {
    rounds: new Int32Array(mailbox, 0, 1),
    buffers: [numbers.subarray(0, half), numbers.subarray(half)],
  };
}

/**
 * Waking from `Atomics.wait` takes about as long as a whole sweep of a small model, so a worker spins first, for
 * this many milliseconds. After a long wait it spins only briefly: its neighbour may be queueing for this core.
 */
const SPIN = { usual: 0.15, brief: 0.01 };

/**
 * Two buffers are enough: a subdomain posts round r + 2 only after it has had r + 1 from that neighbour, which
 * was sent after r had been read.
 */
export class SharedExchange implements Exchange {
  /** Seconds spent waiting for neighbours. */
  waited = 0;
  private round = 0;
  private readonly links;
  private spin = SPIN.usual;

  constructor(links: readonly Link[]) {
    this.links = links.map(({ peer, outbox, inbox }) => ({ peer, outbox: open(outbox), inbox: open(inbox) }));
  }

  post(outgoing: (peer: number, into: Float32Array) => void): void {
    this.round++;
    for (const { peer, outbox } of this.links) {
      outgoing(peer, outbox.buffers[this.round & 1]);
      Atomics.store(outbox.rounds, 0, this.round);
      Atomics.notify(outbox.rounds, 0);
    }
  }

  receive(incoming: (peer: number, from: Float32Array) => void): void {
    for (const { peer, inbox } of this.links) {
      if (Atomics.load(inbox.rounds, 0) < this.round) this.wait(inbox.rounds);
      incoming(peer, inbox.buffers[this.round & 1]);
    }
  }

  private wait(rounds: Int32Array): void {
    const start = performance.now();
    while (Atomics.load(rounds, 0) < this.round) {
      // No timeout is needed: if the neighbour fails, the coordinator terminates this thread, wait and all.
      if (performance.now() - start >= this.spin) Atomics.wait(rounds, 0, this.round - 1);
    }
    const waited = performance.now() - start;
    this.spin = waited < SPIN.usual ? SPIN.usual : SPIN.brief;
    this.waited += waited / 1000;
  }
}
