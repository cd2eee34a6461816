// A simulated table of ratings, to try the service on.
import { seededRandom } from '@crosshatch/sampler-core/simulate';

export const EXAMPLE_FORMULA = 'rating ~ 1 + (1 | student) + (1 | lecturer) + (1 | department)';

const TRUTH = { intercept: 3.2, student: 0.4, lecturer: 0.6, department: 0.25, residual: 0.9 };
const STUDENTS = 400;
const LECTURERS = 96;
const DEPARTMENTS = 12;
const RATINGS = 6000;

export interface Rating {
  student: string;
  lecturer: string;
  department: string;
  rating: number;
}

/** Some students rate far more often than others, and each lecturer belongs to one department. */
export function simulateRatings(): Rating[] {
  const random = seededRandom(1);
  const effects = (count: number, sd: number): number[] => Array.from({ length: count }, () => sd * random.normal());
  const [students, lecturers, departments] = [
    effects(STUDENTS, TRUTH.student),
    effects(LECTURERS, TRUTH.lecturer),
    effects(DEPARTMENTS, TRUTH.department),
  ];
  const choose = (count: number): number => Math.floor(count * random.uniform() ** 1.5);

  return Array.from({ length: RATINGS }, () => {
    const [student, lecturer] = [choose(STUDENTS), choose(LECTURERS)];
    const department = lecturer % DEPARTMENTS;
    const mean =
      TRUTH.intercept + (students[student] ?? 0) + (lecturers[lecturer] ?? 0) + (departments[department] ?? 0);
    return {
      student: `S${String(student + 1).padStart(3, '0')}`,
      lecturer: `L${String(lecturer + 1).padStart(2, '0')}`,
      department: `D${String(department + 1).padStart(2, '0')}`,
      rating: Number((mean + TRUTH.residual * random.normal()).toFixed(1)),
    };
  });
}

/** A shell command that fits the example on the service at `address`. */
export function exampleCommand(address: string): string {
  return `curl -s ${address}/v1/examples/fit.json | curl -s ${address}/v1/fits -H 'Prefer: wait=60' -d @-`;
}
