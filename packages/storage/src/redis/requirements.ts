// What the service needs of Redis, and which of it is lacking.
import type { Redis } from 'ioredis';
import { isRefusedDatabase } from './connection.js';
import { changesChannel, PREFIX } from './keys.js';

/** Ours, and those of the scripts that BullMQ runs for us. */
const COMMANDS = `bzpopmin del eval evalsha exists get hdel hexists hget hgetall hincrby hlen hmget hmset hset incr info
  llen lrange lrem lpush mget pexpire ping pttl rpoplpush rpush sadd set smembers srem time unlink xadd xtrim zadd zcard
  zcount zpopmin zrange zrangebyscore zrem zremrangebyscore zrevrangebylex`.split(/\s+/);

/** ARGV: a key of ours, the channel, and the commands. Redis 6 cannot be asked, and is taken at its word. */
const DENIED = `
local may, key, channel, denied = rawget(redis, 'acl_check_cmd'), ARGV[1], ARGV[2], {}
if not may then return denied end
for i = 3, #ARGV do
  local command, allowed = ARGV[i], nil
  if command == 'publish' or command == 'subscribe' then allowed = may(command, channel, channel)
  elseif command:sub(1, 4) == 'eval' then allowed = may(command, key, '0')
  else allowed = may(command, key, key, key, key) end
  if not allowed then denied[#denied + 1] = command end
end
return denied`;

interface Shortcomings {
  /** Each would stop work or lose data. */
  faults: string[];
  warnings: string[];
}

function isDenial(error: unknown): boolean {
  return error instanceof Error && /\bNOPERM\b|unknown command/.test(error.message);
}

/** The fault that a failure to connect shows, unless it is one that may pass. */
export function refusalOf(error: Error, { options }: Redis): string | null {
  if (isRefusedDatabase(error)) {
    return `Redis refuses database ${options.db} (${error.message}). Name one in REDIS_URL that it has and allows; any data stored under this URL are in database 0.`;
  }
  return /^(?:WRONGPASS|NOAUTH)\b/.test(error.message)
    ? 'Redis refuses the user name or the password in REDIS_URL.'
    : null;
}

async function deniedCommands(redis: Redis, waitsForReplicas: boolean): Promise<string[]> {
  const commands = [...COMMANDS, 'publish', 'subscribe', ...(waitsForReplicas ? ['wait'] : [])];
  try {
    return (await redis.eval(DENIED, 0, `${PREFIX}:any`, changesChannel(redis.options.db), ...commands)) as string[];
  } catch (error) {
    if (isDenial(error)) return ['eval'];
    throw error;
  }
}

/** Null if INFO is denied. */
async function readInfo(redis: Redis): Promise<Partial<Record<string, string>> | null> {
  try {
    const fields = (await redis.info()).matchAll(/^(\w+):(.*?)\r?$/gm);
    return Object.fromEntries([...fields].map(([, name = '', value]) => [name, value]));
  } catch (error) {
    if (isDenial(error)) return null;
    throw error;
  }
}

/** Rejects if Redis cannot be reached. */
export async function findShortcomings(redis: Redis, waitsForReplicas: boolean): Promise<Shortcomings> {
  const [info, denied] = await Promise.all([readInfo(redis), deniedCommands(redis, waitsForReplicas)]);
  const lacking = [...new Set([...denied, ...(info ? [] : ['info'])])];
  const policy = info?.maxmemory_policy ?? 'noeviction';
  const [faults, warnings]: [string[], string[]] = [[], []];
  if (lacking.length) {
    faults.push(
      `The Redis user may not run ${lacking.join(', ').toUpperCase()} as it must. It needs those commands, the keys ~${PREFIX}:* and the channels &${PREFIX}:*.`,
    );
  }
  if (info?.cluster_enabled === '1')
    faults.push('Redis Cluster is not supported. Use one primary, with Sentinel if need be.');
  if (policy.startsWith('allkeys'))
    faults.push(`Redis has maxmemory-policy ${policy}, and would delete stored data when it is full. Set noeviction.`);
  else if (policy !== 'noeviction')
    warnings.push(
      `Redis has maxmemory-policy ${policy}, so running jobs may start again when it is full. Set noeviction.`,
    );
  if (info?.aof_enabled === '0')
    warnings.push('Redis has appendonly no, so a crash of it loses what was written since its last snapshot.');
  return { faults, warnings };
}
