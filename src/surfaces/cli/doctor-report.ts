import { readFile, stat, writeFile } from 'node:fs/promises';
import { availableParallelism, homedir, release, totalmem } from 'node:os';
import { unescape as decoded } from 'node:querystring';
import { sql } from 'kysely';
import { type Config, type Environment, isSecret, SETTING_NAMES } from '../../config.ts';
import type { Services } from '../../core/services.ts';
import { healthOf } from '../../features/alerts/health.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { UserError } from '../../lib/errors.ts';
import { scrub } from '../../runtime/log.ts';
import { packageVersion } from '../../runtime/paths.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { causeOf, isPostgres } from '../../store/engine.ts';
import { printable } from '../terminal/render.ts';

const TITLE = '# Aplus doctor report';
/** Besides numbers, flags and hosts, only these settings show their value. So a new setting is hidden at first. */
const SHOWN = /^(OPENAI_(MODEL|API)|DISCOVERY_(DATA_PROVIDERS|LOG_LEVEL|API_HOST|\w*REGIONS?|CURRENCY_PREFERENCE))$/;
/** A shorter part of an address may be a common word, and hiding that everywhere would give it away. */
const LEAST_SECRET_LENGTH = 8;
const ADDRESS = /\b[a-z][a-z\d+]*:\/\/\S*[^\s.,:)]/gi;

/** What is known when the checks end. `config` and `services` are missing if they could not be made. */
export interface Findings {
  diagnostics: readonly Diagnostic[];
  env: Environment;
  config?: Config;
  services?: Services;
}

/** A key can be in an address's user, password, path or query, so only the scheme and the host are kept. */
function hostOf(address: string): string {
  const [, scheme, host] =
    /^(\w+):\/\/(?:.*@)?([\w.-]+(?::\d+)?|\[[\da-f:]+\](?::\d+)?)(?:[/?#]|$)/is.exec(address) ?? [];
  // Past a question mark, what follows an @ may be the rest of a password.
  return host && !/\?.*@/s.test(address) ? `${scheme}://${host}` : '[an address]';
}

function secretsIn(env: Environment): string[] {
  const secrets = SETTING_NAMES.flatMap((name) => {
    const value = env[name]?.trim() ?? '';
    if (isSecret(name) || name === 'DISCOVERY_CONTACT_EMAIL') return value || [];
    if (!value.includes('://')) return [];
    const { username = '', password = '', pathname = '', searchParams } = URL.parse(value) ?? {};
    const parts = [username, password, ...pathname.split('/'), ...(searchParams?.values() ?? [])];
    // A user or a database is often named after the scheme, postgres.
    return parts
      .flatMap((part) => [part, decoded(part)])
      .filter((part) => part.length >= LEAST_SECRET_LENGTH && !value.startsWith(part));
  });
  return secrets.sort((a, b) => b.length - a.length);
}

/** While a setting is invalid, any of them may hold what was meant for another, and none is shown. */
function settingLines({ env, config }: Findings): string[] {
  return SETTING_NAMES.flatMap((name) => {
    const text = env[name]?.trim();
    if (!text) return [];
    if (!config || isSecret(name)) return `${name}: set`;
    if (name.endsWith('_URL') && text.includes('://')) return `${name}: ${hostOf(text)}`;
    const isPlain = ['number', 'boolean'].includes(typeof config[name as keyof Config]) || SHOWN.test(name);
    return `${name}: ${isPlain ? text : 'set'}`;
  });
}

async function databaseLines({ store, config }: Services): Promise<string[]> {
  const [engine, query] = isPostgres(config.database)
    ? ['PostgreSQL', "current_setting('server_version')"]
    : ['SQLite', 'sqlite_version()'];
  const version = await sql<{ version: string }>`select ${sql.raw(query)} as version`.execute(store.db);
  const applied = await sql<{ name: string; timestamp: string }>`select * from kysely_migration order by name`.execute(
    store.db,
  );
  return [
    `${engine} ${version.rows[0]?.version}`,
    ...applied.rows.map(({ name, timestamp }) => `Migration ${name}, applied on ${timestamp.slice(0, 10)}`),
  ];
}

/** A problem's detail and a failure's cause may name an asset that someone holds, so both are left out. */
async function healthLines(services: Services): Promise<string[]> {
  const { jobs, problems } = await healthOf(services);
  const { depth } = await services.store.outbox.backlog();
  const at = (time?: number): string => (time ? new Date(time).toISOString() : 'never');
  return [
    ...(problems.length > 0 ? problems.map(({ outcome, text }) => `Problem (${outcome}): ${text}`) : ['No problems']),
    ...jobs.map(({ name, finishedAt, failure }) =>
      [`Job ${name}: finished ${at(finishedAt)}`, ...(failure ? [`failed ${at(failure.at)}`] : [])].join(', '),
    ),
    `Messages waiting: ${depth}`,
  ];
}

export async function reportOf(findings: Findings): Promise<string> {
  const { diagnostics, env, config, services } = findings;
  const stored = async (read: (services: Services) => Promise<string[]>): Promise<string[]> =>
    services ? read(services).catch(() => ['It could not be read']) : ['The database was not opened'];
  const sections = {
    Versions: [`Aplus ${packageVersion()}, method ${METHOD_VERSION}`, `Node ${process.versions.node}`],
    Platform: [
      `${process.platform} ${release()} on ${process.arch}`,
      `${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB of memory`,
      `Clock: ${new Date().toISOString()}, in the zone ${Intl.DateTimeFormat().resolvedOptions().timeZone}`,
    ],
    Settings: [...(config ? [`Providers in use: ${config.providers.join(', ')}`] : []), ...settingLines(findings)],
    Database: await stored(databaseLines),
    Health: await stored(healthLines),
    Checks: diagnostics.map(({ status, text, publicText = text, details = [] }) =>
      [`${status}: ${publicText}`, ...details].join('\n  - '),
    ),
  };
  const body = Object.entries(sections)
    .map(([title, lines]) => [`## ${title}\n`, ...lines.map((line) => `- ${line}`)].join('\n'))
    .join('\n\n');
  const clean = scrub(body.replace(ADDRESS, hostOf), secretsIn(env));
  return `${TITLE}\n\n${printable(homedir().length > 1 ? clean.replaceAll(homedir(), '~') : clean)}\n`;
}

/** It replaces an earlier report, and no other file. */
export async function writeReport(file: string, text: string = `${TITLE}\n`): Promise<void> {
  const found = await stat(file).catch(() => undefined);
  const isReport = async (): Promise<boolean> => (await readFile(file, 'utf8').catch(() => '')).startsWith(TITLE);
  if (found?.isFile() && found.size > 0 && !(await isReport()))
    throw new UserError(`${file} exists, and is not a report. Give another name.`);
  await writeFile(file, text, { mode: 0o600 }).catch((error: unknown) => {
    throw new UserError(`The report could not be written: ${causeOf(error)}`);
  });
}
