// Decides which addresses a webhook may go to, so that a user cannot reach the operator's own network through it.
import ipaddr from 'ipaddr.js';

type Network = ReturnType<typeof ipaddr.parseCIDR>;

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

export class Destinations {
  private readonly networks: Network[];

  /** `allowed` lists the networks, in CIDR notation, that may be reached besides the public internet. */
  constructor(allowed: readonly string[]) {
    this.networks = allowed.map((network) => ipaddr.parseCIDR(network));
  }

  static isNetwork(text: string): boolean {
    return ipaddr.isValidCIDR(text);
  }

  allows(text: string): boolean {
    if (!ipaddr.isValid(text)) return false;
    // An IPv4 address in IPv6 form is judged as what it is.
    const address = ipaddr.process(text);
    const isPublic = address.range() === 'unicast' && (address.kind() === 'ipv4' || address.match(GLOBAL_IPV6));
    return isPublic || this.networks.some((network) => network[0].kind() === address.kind() && address.match(network));
  }

  /** Whether a URL is refused by its text alone. Any other name is judged by its addresses, when it is connected to. */
  refuses({ hostname }: URL): boolean {
    if (/(?:^|\.)localhost\.?$/.test(hostname)) return !this.allows('127.0.0.1') && !this.allows('::1');
    const literal = hostname.replace(/^\[|\]$/g, '');
    return ipaddr.isValid(literal) && !this.allows(literal);
  }
}
