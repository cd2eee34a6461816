// A simulated experiment on a shop's checkout, for the dashboard guide.
import { seededRandom } from '@crosshatch/sampler-core/simulate';

export const VISIT_COLUMNS = ['region', 'product', 'arm', 'discount', 'bought'];

const TRUTH = { intercept: -2, arms: [0, 0.1, 0.45], discount: 0.03, region: 0.3, product: 0.5 };
const REGIONS = ['north', 'east', 'south', 'west', 'centre', 'islands'];
const PRODUCTS = 40;
const VISITS = 4000;

export function simulateVisits(): (string | number)[][] {
  const random = seededRandom(1);
  const ofRegion = REGIONS.map(() => TRUTH.region * random.normal());
  const ofProduct = Array.from({ length: PRODUCTS }, () => TRUTH.product * random.normal());
  const choose = (count: number): number => Math.floor(count * random.uniform());

  return Array.from({ length: VISITS }, () => {
    const [region, product, arm, discount] = [choose(REGIONS.length), choose(PRODUCTS), choose(3), 5 * choose(7)];
    const fixed = TRUTH.intercept + (TRUTH.arms[arm] ?? 0) + TRUTH.discount * discount;
    const logOdds = fixed + (ofRegion[region] ?? 0) + (ofProduct[product] ?? 0);
    const bought = Number(random.uniform() * (1 + Math.exp(-logOdds)) < 1);
    return [REGIONS[region] ?? '', `P${String(product + 1).padStart(2, '0')}`, 'ABC'.charAt(arm), discount, bought];
  });
}
