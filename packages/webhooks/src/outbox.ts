// Decides which message goes next, so that a receiver that is slow or has many messages keeps no other waiting.

/** For one URL. */
const MAX_OPEN = 8;
/** An attempt stops counting against this after a while, so that unanswered ones cannot use it up. */
const MAX_FRESH = 32;
const FRESH_MILLISECONDS = 1000;

interface Letter {
  key: string;
  url: string;
}

/** Receivers may share a server or a path, and one may have a URL for each message. So turns are taken at each level. */
type Receiver = [server: string, path: string, url: string];

function receiverOf(url: string): Receiver {
  const { origin, pathname, search } = new URL(url);
  return [origin, origin + pathname, `${origin}${pathname}#${search}`];
}

export class Outbox {
  private waiting = new Map<string, Receiver>();
  private readonly sending = new Set<string>();
  /** The attempts under way, for each level of each receiver. */
  private readonly open = new Map<string, number>();
  private fresh = 0;

  /** `send` makes one attempt, and must not reject. */
  constructor(private readonly send: (key: string) => Promise<void>) {}

  /** Replaces the messages that wait. Among equals, the first goes first. */
  offer(letters: readonly Letter[]): void {
    const unsent = letters.filter(({ key }) => !this.sending.has(key));
    this.waiting = new Map(unsent.map(({ key, url }) => [key, this.waiting.get(key) ?? receiverOf(url)]));
    this.fill();
  }

  private fill(): void {
    for (let next; this.fresh < MAX_FRESH && (next = this.leastServed());) void this.start(...next);
  }

  private leastServed(): [string, Receiver] | undefined {
    let [best, least]: [[string, Receiver] | undefined, number] = [undefined, Infinity];
    for (const entry of this.waiting) {
      const [server = 0, path = 0, url = 0] = entry[1].map((level) => this.open.get(level));
      // In the order of the three counts, the server's first.
      const load = (server * 2 ** 16 + path) * MAX_OPEN + url;
      if (url < MAX_OPEN && load < least) [best, least] = [entry, load];
      if (least === 0) break;
    }
    return best;
  }

  private async start(key: string, receiver: Receiver): Promise<void> {
    this.waiting.delete(key);
    this.sending.add(key);
    this.count(receiver, 1);
    this.fresh++;
    const sent = this.send(key).then(() => {
      this.sending.delete(key);
      this.count(receiver, -1);
    });
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([sent, new Promise((resolve) => (timer = setTimeout(resolve, FRESH_MILLISECONDS).unref()))]);
    clearTimeout(timer);
    this.fresh--;
    this.fill();
    await sent;
    this.fill();
  }

  private count(receiver: Receiver, change: number): void {
    for (const level of receiver) {
      const count = (this.open.get(level) ?? 0) + change;
      if (count > 0) this.open.set(level, count);
      else this.open.delete(level);
    }
  }
}
