// For examples and tools that make up data.
export { seededRandom } from '../random/seeded.js';
