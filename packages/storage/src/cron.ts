import { invalid, type Schedule } from '@crosshatch/contract';
import { Cron } from 'croner';

/** Croner also takes dates, years and `?`, which are not cron as users know it. */
const PLAIN_CRON = /^(?:[\w*,/#-]+ +){4,5}[\w*,/#-]+$|^@(?:yearly|monthly|weekly|daily|hourly)$/;

/** Throws a problem if the schedule is not valid, or never fires. */
export function nextRun({ cron, timezone }: Schedule, after: Date): string {
  try {
    new Intl.DateTimeFormat('en', { timeZone: timezone });
  } catch {
    throw invalid(
      'invalid_schedule',
      `"${timezone}" is not a time zone. Use an IANA name such as Europe/Zurich.`,
      'schedule',
      'timezone',
    );
  }
  try {
    if (!PLAIN_CRON.test(cron)) throw new Error('it must have five fields, or six with seconds first');
    const next = new Cron(cron, { timezone }).nextRun(after);
    if (!next) throw new Error('that time never comes');
    return next.toISOString();
  } catch (error) {
    throw invalid(
      'invalid_schedule',
      `"${cron}" is not a schedule like "30 2 * * *": ${(error as Error).message}`,
      'schedule',
      'cron',
    );
  }
}
