import { parseArgs } from 'node:util';
import type { App } from '../../app.ts';
import type { Config } from '../../config.ts';
import { readinessOf } from '../../features/alerts/readiness.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { UserError } from '../../lib/errors.ts';
import type { CheckOptions } from '../../market/provider.ts';
import { scrub } from '../../runtime/log.ts';
import { renderDiagnostic, screenOf } from '../terminal/render.ts';
import { type Findings, reportOf, writeReport } from './doctor-report.ts';
import { checkDatabase, checkJobs, checkKey } from './doctor-storage.ts';
import { withDotEnv } from './dot-env.ts';
import type { Program, Run } from './program.ts';

const USAGE = 'Usage: aplus doctor [--lists] [--all] [--report FILE]';

/** An error may quote a value, such as a token that was put in the wrong setting. */
function failure(error: unknown): Diagnostic {
  const text = error instanceof Error ? error.message : String(error);
  return { status: 'fail', text, publicText: text.replace(/["“].*["”]/s, '[hidden]') };
}

async function checkAlerts({ services }: App): Promise<Diagnostic[]> {
  const { canFire, text } = await readinessOf(services);
  return [{ status: canFire === 'yes' ? 'ok' : 'warn', text, publicText: `Alerts can fire: ${canFire}.` }];
}

async function checkApi(config: Config): Promise<Diagnostic[]> {
  if (!config.DISCOVERY_API_PORT) return [];
  (await import('../rest/tokens.ts')).signingKey(config);
  return [{ status: 'ok', text: `REST: its secret is strong, and its port is ${config.DISCOVERY_API_PORT}.` }];
}

async function checkModel(config: Config): Promise<Diagnostic[]> {
  if (!config.hasModel)
    return [
      {
        status: 'warn',
        text: 'Model: none, so cards have no analysis and /ask reads only plain questions.',
        fix: 'Set OPENAI_API_KEY or OPENAI_BASE_URL.',
      },
    ];
  return [await (await import('../../agent/probe.ts')).probeModel(config)];
}

async function examine(app: App, options: CheckOptions): Promise<Diagnostic[]> {
  const { config, market } = app.services;
  const adapters = await app.adapters();
  const checks = [
    checkDatabase(app.services),
    checkKey(app.services),
    checkJobs(app.services),
    checkApi(config),
    ...market.providers.map((provider) => provider.check(options)),
    checkAlerts(app),
    checkModel(config),
    ...adapters.map((adapter) => adapter.check()),
  ];
  const diagnostics = (
    await Promise.all(checks.map((check) => check.catch((error: unknown) => [failure(error)])))
  ).flat();
  const idle: Diagnostic = {
    status: 'warn',
    text: 'Chat: no platform is set up, so aplus opens the terminal chat.',
    fix: 'Set DISCORD_TOKEN, or SLACK_BOT_TOKEN and SLACK_APP_TOKEN.',
  };
  return [
    { status: 'ok', text: 'Settings: all are valid.' },
    ...diagnostics.map((each) => ({ ...each, text: scrub(each.text, config.secrets) })),
    ...(config.serves ? [] : [idle]),
  ];
}

function flagsOf(args: string[]): { lists?: boolean; all?: boolean; report?: string } {
  const options = { lists: { type: 'boolean' }, all: { type: 'boolean' }, report: { type: 'string' } } as const;
  try {
    return parseArgs({ args, options }).values;
  } catch {
    throw new UserError(USAGE);
  }
}

/** A report is needed most when Aplus cannot start, so this keeps as much as it got. */
async function investigate(call: Run, options: CheckOptions): Promise<Findings> {
  const findings: Findings = { diagnostics: [], env: process.env };
  try {
    findings.env = withDotEnv(process.env, process.cwd());
    findings.config = call.config();
    const app = await call.app();
    findings.services = app.services;
    return { ...findings, diagnostics: await examine(app, options) };
  } catch (error) {
    return { ...findings, diagnostics: [failure(error)] };
  }
}

export const run: Program = async (call) => {
  const { lists, all, report } = flagsOf(call.words);
  if (report === '') throw new UserError(USAGE);
  // A file that cannot be written is refused before any allowance is spent.
  if (report) await writeReport(report);
  const findings = await investigate(call, { everySymbol: lists, everyCall: all });
  const diagnostics = findings.diagnostics.map(({ publicText: _, ...shown }) => shown);
  const lines = diagnostics.map((each) => renderDiagnostic(each, screenOf(call.stdout)));
  call.stdout.write(call.json ? `${JSON.stringify(diagnostics, null, 2)}\n` : lines.join(''));
  if (report) {
    await writeReport(report, await reportOf(findings));
    call.stderr.write(`Wrote ${report}. It holds no token, key or holding, but read it before you share it.\n`);
  }
  return diagnostics.some(({ status }) => status === 'fail') ? 1 : 0;
};
