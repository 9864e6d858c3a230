// The metrics that release 0.2.0 added. Operators' dashboards and alert rules name them.
import { expect, it } from 'vitest';
import { servedApi } from '../surfaces/rest/set-up.ts';

const GAUGES = ['database_up', 'working', 'delivery_delay_seconds', 'portfolio_key_ok'];
const JOB_GAUGES = ['job_last_finished_timestamp_seconds', 'job_late', 'job_failing'];
const JOBS = ['monitor', 'feeds', 'refresh', 'digests', 'prune'];

it('keeps the metrics of 0.2.0, with their labels', async () => {
  const { call, services } = await servedApi();
  services.telemetry.emit('providerState', 'yahoo', true);
  const { text } = await call('/metrics');
  const promised = [
    ...GAUGES,
    ...JOB_GAUGES.flatMap((name) => JOBS.map((job) => `${name}{name="${job}"}`)),
    'provider_up{provider="yahoo"}',
  ];
  expect(promised.filter((series) => !text.includes(`\naplus_${series} `))).toEqual([]);
});
